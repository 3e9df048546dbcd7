use spec_runtime::unified::{Operation, Output, SessionState, Target, UnifiedDriver};
use spec_runtime::{Arguments, ClientDriver, ClientSetup, Error, spec_tests};

type Official = official_driver::SpecDriver;
type Client = <Official as ClientDriver>::Client;

#[spec_tests("*.yml")]
mod o {
    type Driver = super::Official;
}

#[spec_tests("*.yml", root = "tests/routers")]
mod t {
    type Driver = super::Thin;
}

/// It lacks `advance_cluster_time`, and it names a router that does not exist.
struct Thin;

impl ClientDriver for Thin {
    type Client = Client;

    fn connect(setup: &ClientSetup) -> Result<Client, Error> {
        Official::connect(setup)
    }
}

impl UnifiedDriver for Thin {
    type Database = <Official as UnifiedDriver>::Database;
    type Collection = <Official as UnifiedDriver>::Collection;
    type Session = <Official as UnifiedDriver>::Session;
    type Bucket = ();
    type Cursor = ();

    fn database(client: &Client, name: &str, options: &Arguments) -> Result<Self::Database, Error> {
        Official::database(client, name, options)
    }

    fn collection(database: &Self::Database, name: &str, options: &Arguments) -> Result<Self::Collection, Error> {
        Official::collection(database, name, options)
    }

    fn session(client: &Client, options: &Arguments) -> Result<Self::Session, Error> {
        Official::session(client, options)
    }

    fn session_state(_: &Self::Session) -> Result<SessionState, Error> {
        let mut state = SessionState::default();
        state.pinned_address = Some("nowhere:1".to_owned());
        Ok(state)
    }

    fn run(target: Target<'_, Self>, mut operation: Operation<'_, Self>) -> Result<Output<Self>, Error> {
        let outcome = match (target, operation.name) {
            (Target::Session(session), "startTransaction") => spec_runtime::block_on(session.start_transaction().into_future()),
            (Target::Session(session), "commitTransaction") => spec_runtime::block_on(session.commit_transaction().into_future()),
            (Target::Collection(collection), "insertOne") => {
                let collection = collection.clone_with_type::<spec_runtime::serde_json::Value>();
                let insert = collection.insert_one(operation.arguments.required::<spec_runtime::serde_json::Value>("document")?);
                spec_runtime::block_on(insert.session(operation.session().unwrap()).into_future()).map(drop)
            }
            (_, name) => return Err(Error::unknown_operation(name)),
        };
        outcome.map(|()| Output::Nothing).map_err(Error::new)
    }
}
