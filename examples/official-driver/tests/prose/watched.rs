//! A client whose events are kept.

use std::sync::{Arc, Mutex};

use mongodb::bson::{Document, doc};
use mongodb::error::{Error, ErrorKind, Result, WriteFailure};
use mongodb::event::EventHandler;
use mongodb::event::cmap::CmapEvent;
use mongodb::event::command::CommandEvent;
use mongodb::options::ClientOptions;
use mongodb::{Client, Collection};
use serde_json::{Value, json};
use spec_runtime::{Deployment, FailPointGuard};

/// `failCommand` for the `command` named, in `mode`, with further `data`.
pub(crate) fn fail(command: &str, mode: Value, mut data: Value) -> Value {
    data["failCommands"] = json!([command]);
    json!({ "configureFailPoint": "failCommand", "mode": mode, "data": data })
}

pub(crate) fn fail_once(command: &str, data: Value) -> Value {
    fail(command, json!({ "times": 1 }), data)
}

/// The code of a command's error or of a write concern's.
pub(crate) fn code(error: &Error) -> i32 {
    match &*error.kind {
        ErrorKind::Command(refusal) => refusal.code,
        ErrorKind::Write(WriteFailure::WriteConcernError(refusal)) => refusal.code,
        other => panic!("not a server's error: {other}"),
    }
}

/// One try of the command under test.
#[derive(Clone, Debug)]
pub(crate) struct Attempt {
    server: String,
    succeeded: bool,
}

#[derive(Default)]
pub(crate) struct Seen {
    attempts: Vec<Attempt>,
    pub(crate) pool: Vec<CmapEvent>,
    /// The fail point to set when the first attempt ends.
    next: Option<(Deployment, Value)>,
    guard: Option<FailPointGuard>,
}

pub(crate) struct Watched {
    /// It is `find` or `insert`.
    command: &'static str,
    collection: Collection<Document>,
    pub(crate) seen: Arc<Mutex<Seen>>,
}

impl Watched {
    /// Connects to `uri`, and waits until the client has found that many `servers`.
    pub(crate) async fn new(command: &'static str, uri: &str, servers: usize) -> Result<Self> {
        let planted = std::env::var("PROSE_URI_OPTIONS").map(|options| format!("&{options}"));
        let mut options =
            ClientOptions::parse(format!("{uri}{}", planted.unwrap_or_default())).await?;
        let seen = Arc::<Mutex<Seen>>::default();
        let (commands, pools) = (Arc::clone(&seen), Arc::clone(&seen));
        options.command_event_handler = Some(EventHandler::callback(move |event| {
            let (name, connection, succeeded) = match event {
                CommandEvent::Succeeded(event) => (event.command_name, event.connection, true),
                CommandEvent::Failed(event) => (event.command_name, event.connection, false),
                _ => return,
            };
            if name == command {
                let mut seen = commands.lock().unwrap();
                seen.attempts.push(Attempt { server: connection.address.to_string(), succeeded });
                if let Some((server, fail_point)) = seen.next.take() {
                    seen.guard = Some(server.fail_point(fail_point));
                }
            }
        }));
        options.cmap_event_handler =
            Some(EventHandler::callback(move |event| pools.lock().unwrap().pool.push(event)));
        let collection = Client::with_options(options)?.database("prose").collection("retried");
        // A retry can go only to a server that the client has found.
        let is_ready = |event: &&CmapEvent| matches!(event, CmapEvent::PoolReady(_));
        while servers > 1 && seen.lock().unwrap().pool.iter().filter(is_ready).count() < servers {
            tokio::time::sleep(std::time::Duration::from_millis(5)).await;
        }
        Ok(Self { command, collection, seen })
    }

    pub(crate) async fn run(&self) -> Result<()> {
        match self.command {
            "find" => self.collection.find_one(doc! {}).await.map(drop),
            _ => self.collection.insert_one(doc! {}).await.map(drop),
        }
    }

    /// Runs the command under the fail point `first`, which `second` replaces after the first attempt.
    pub(crate) async fn run_under(
        &self,
        server: &Deployment,
        first: Value,
        second: Value,
    ) -> Result<()> {
        let _first = server.fail_point(first);
        self.seen.lock().unwrap().next = Some((server.clone(), second));
        let outcome = self.run().await;
        let second = self.seen.lock().unwrap().guard.take();
        assert!(
            second.is_some_and(|second| second.times_entered() > 0),
            "the command was not retried"
        );
        outcome
    }

    pub(crate) fn attempts(&self) -> Vec<Attempt> {
        self.seen.lock().unwrap().attempts.clone()
    }

    /// Asserts that there were two attempts, and that the first failed. Gives whether both went to one server.
    pub(crate) fn retried_on_the_same_server(&self, retry_succeeded: bool) -> bool {
        let attempts = self.attempts();
        let [first, second] = &attempts[..] else { panic!("not two attempts: {attempts:?}") };
        assert_eq!((first.succeeded, second.succeeded), (false, retry_succeeded));
        first.server == second.server
    }
}
