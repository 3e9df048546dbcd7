//! A test module inside the `mongodb` crate, for what it makes of read and write concerns.

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Map, Value};
use spec_runtime::read_write_concern::{Concern, ConcernDriver};
use spec_runtime::{Error, spec_tests};

use super::{ReadConcern, WriteConcern};
use crate::bson::{self, Bson};

#[spec_tests("read-write-concern/document/*.yml", root = "${SPEC_UPSTREAM}", known = "known.yml")]
mod concern {
    type Driver = super::Adapter;
}

#[spec_tests("read-write-concern/documents.yml", root = "${SPEC_OWN_FILES}")]
mod own_concern {
    type Driver = super::Adapter;
}

pub(crate) struct Adapter;

impl ConcernDriver for Adapter {
    fn read_concern(options: &Map<String, Value>) -> Result<Concern, Error> {
        if options.is_empty() {
            return Err(Error::unsupported("a read concern with no level"));
        }
        // The driver's default is to have no `ReadConcern` at all.
        as_sent(&built::<ReadConcern>(options)?)
    }

    fn write_concern(options: &Map<String, Value>) -> Result<Concern, Error> {
        let own: WriteConcern = built(options)?;
        let mut concern = as_sent(&own)?;
        concern.is_server_default = own.is_empty();
        concern.is_acknowledged = Some(own.is_acknowledged());
        concern.refusal = own.validate().err().map(Error::new);
        Ok(concern)
    }
}

fn built<T: DeserializeOwned>(options: &Map<String, Value>) -> Result<T, Error> {
    let options = Bson::try_from(options.clone()).map_err(Error::unsupported)?;
    bson::deserialize_from_bson(options).map_err(Error::new)
}

fn as_sent(own: &impl Serialize) -> Result<Concern, Error> {
    let document = bson::serialize_to_document(own).map_err(Error::new)?;
    let mut concern = Concern::default();
    concern.document =
        document.into_iter().map(|(key, value)| (key, value.into_relaxed_extjson())).collect();
    Ok(concern)
}
