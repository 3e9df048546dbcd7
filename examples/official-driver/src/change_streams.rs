//! Change streams, for their own format and for the unified one.

use bson::Document;
use mongodb::action::Watch;
use mongodb::change_stream::ChangeStream;
use mongodb::options::ChangeStreamOptions;
use mongodb::{Client, ClientSession};
use serde_json::Value;
use spec_runtime::change_streams::{ChangeStreamDriver, Target};
use spec_runtime::{Arguments, Error};

use crate::SpecDriver;
use crate::arguments::{convert, get, options};
use crate::cursor::{Cursor, Source};
use crate::errors::wait;
use crate::results::{extended, serialized};

impl ChangeStreamDriver for SpecDriver {
    type Stream = ChangeStream<Document>;

    fn watch(
        client: &Client,
        target: Target<'_>,
        pipeline: &[Value],
        options: &Arguments,
    ) -> Result<Self::Stream, Error> {
        let pipeline = convert(pipeline.into())
            .map_err(|cause| Error::unsupported(format!("this pipeline: {cause}")))?;
        let open = |watch| Ok(wait(configured(watch, pipeline, options)?)?.with_type());
        match target {
            Target::Client => open(client.watch()),
            Target::Database(name) => open(client.database(name).watch()),
            Target::Collection { database, collection } => {
                open(client.database(database).collection(collection).watch())
            }
        }
    }

    fn try_next(stream: &mut Self::Stream) -> Result<Option<Value>, Error> {
        Ok(wait(stream.next_if_any())?.map(extended))
    }

    fn resume_token(stream: &Self::Stream) -> Result<Option<Value>, Error> {
        Ok(stream.resume_token().as_ref().map(serialized))
    }
}

/// The unified format's `createChangeStream`.
pub(crate) fn create(
    watch: Watch<'_>,
    arguments: &Arguments,
    session: Option<&mut ClientSession>,
) -> Result<Cursor, Error> {
    let watch = configured(watch, get(arguments, "pipeline")?.unwrap_or_default(), arguments)?;
    Ok(Cursor::from(match session {
        Some(session) => {
            Source::ChangesInSession(Box::new(wait(watch.session(session))?.with_type()))
        }
        None => Source::Changes(Box::new(wait(watch)?.with_type())),
    }))
}

fn configured<'a>(
    watch: Watch<'a>,
    pipeline: Vec<Document>,
    arguments: &Arguments,
) -> Result<Watch<'a>, Error> {
    let options: ChangeStreamOptions = options!(arguments, ChangeStreamOptions:
        full_document, full_document_before_change, resume_after, start_at_operation_time, start_after,
        max_await_time, batch_size, collation, read_concern, selection_criteria, show_expanded_events, comment);
    Ok(watch.pipeline(pipeline).with_options(options))
}
