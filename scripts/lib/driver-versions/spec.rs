//! One case on a server, on any version of the driver.

use std::convert::Infallible;

use spec_runtime::unified::{Operation, Output, Target, UnifiedDriver};
use spec_runtime::{ClientDriver, ClientSetup, Error, block_on};

struct Adapter;

impl ClientDriver for Adapter {
    type Client = mongodb::Client;

    fn connect(setup: &ClientSetup) -> Result<Self::Client, Error> {
        block_on(mongodb::Client::with_uri_str(&setup.uri)).map_err(Error::new)
    }
}

impl UnifiedDriver for Adapter {
    type Database = Infallible;
    type Collection = Infallible;
    type Bucket = Infallible;
    type Session = Infallible;
    type Cursor = Infallible;

    fn run(target: Target<'_, Self>, call: Operation<'_, Self>) -> Result<Output<Self>, Error> {
        let (Target::Client(client), "estimate") = (target, call.name) else {
            return Err(Error::unknown_operation(call.name));
        };
        let collection = client.database("versions").collection::<bson::Document>("loaded");
        #[cfg(feature = "options-are-arguments")]
        let count = block_on(collection.estimated_document_count(None));
        #[cfg(not(feature = "options-are-arguments"))]
        let count = block_on(collection.estimated_document_count());
        Ok(Output::Value(count.map_err(Error::new)?.into()))
    }
}

#[spec_runtime::spec_tests("*.yml")]
mod case {
    type Driver = super::Adapter;
}
