//! Runs the legacy change stream fixtures on the driver.
//!
//! Use `Error::new` for an error that the driver raised, and `Error::unsupported` for what it lacks.

use spec_runtime::change_streams::{ChangeStreamDriver, Target};
use spec_runtime::serde_json::Value;
use spec_runtime::{Arguments, ClientDriver, ClientSetup, Error};

pub(crate) struct Adapter;

impl ClientDriver for Adapter {
    /// Your driver's client.
    type Client = ();

    fn connect(_setup: &ClientSetup) -> Result<Self::Client, Error> {
        // Make a client from `setup.uri`. Give `setup.events.record` each of its command events, as
        // `Event::command_started` and its kin, and each pool event, as `cmap::EventType::at`.
        Err(Error::unsupported("making a client"))
    }
}

impl ChangeStreamDriver for Adapter {
    /// Your driver's change stream.
    type Stream = ();

    fn watch(
        _client: &Self::Client,
        _target: Target<'_>,
        _pipeline: &[Value],
        _options: &Arguments,
    ) -> Result<Self::Stream, Error> {
        // Read each option, and watch the target. Give an error its code with `with_server_error`.
        Err(Error::unsupported("watching for changes"))
    }

    fn try_next(_stream: &mut Self::Stream) -> Result<Option<Value>, Error> {
        // Give the next change as Extended JSON, or `None` if one `getMore` brought none.
        Err(Error::unsupported("iterating a change stream"))
    }

    fn resume_token(_stream: &Self::Stream) -> Result<Option<Value>, Error> {
        // Give the token that the stream would resume from.
        Err(Error::unsupported("reading a resume token"))
    }
}
