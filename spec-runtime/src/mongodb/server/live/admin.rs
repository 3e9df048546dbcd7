//! The runner's own client, for set-up, fail points and reading outcomes.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use mongodb::Client;
use mongodb::bson::oid::ObjectId;
use mongodb::bson::{Bson, Document, doc};
use mongodb::event::EventHandler;
use mongodb::event::command::CommandEvent;
use mongodb::event::sdam::SdamEvent;
use mongodb::options::{ClientOptions, ServerApi, ServerApiVersion, ServerMonitoringMode};
use serde_json::{Value, json};
use tokio::sync::Notify;

use super::refusal::{CommandError, FAILED_TO_PARSE};
use super::socket::{CONNECT_TIMEOUT, knock};
use super::uri::Uri;
use crate::mongodb::run::shared_runtime;
use crate::threads::lock;

pub(super) const APP_NAME: &str = "spec-runtime";
pub(super) const COMMAND_TIMEOUT: Duration = Duration::from_secs(10);
/// How long a kept client may take to show that it still works.
const KEPT_TIMEOUT: Duration = Duration::from_secs(1);
/// No heartbeat is sent during a case, so none can use up a fail point or be failed by one.
const HEARTBEAT: Duration = Duration::from_secs(24 * 3600);
const API_VERSION_REQUIRED: i32 = 498_870;

/// A direct connection to one server.
#[derive(Clone)]
pub struct Admin {
    client: Client,
    address: String,
    /// Whether the server refuses clients that declare no API version.
    pub(super) needs_api_version: bool,
    /// The id of the process that answered the greeting. Servers before 4.4 give none.
    pub(super) process_id: Option<String>,
    /// Behind a load balancer, the `serviceId` of the router that was sent the last command.
    last_router: Arc<Mutex<Option<ObjectId>>>,
}

impl Admin {
    /// A connection to the first host of `uri`.
    pub fn connect(uri: &str) -> Result<Self, String> {
        let uri = Uri::parse(uri)?;
        Self::connect_to(&uri, &uri.hosts[0])
    }

    /// A new connection to the first host of `uri`, even if an earlier one is kept.
    pub fn connect_anew(uri: &str) -> Result<Self, String> {
        let uri = Uri::parse(uri)?;
        Self::connect_afresh(&uri, &uri.hosts[0])
    }

    pub(super) fn connect_to(uri: &Uri, address: &str) -> Result<Self, String> {
        Self::greet(uri, address).map(|(admin, _)| admin)
    }

    /// A connection to `address`, and the server's [`hello`](Self::hello).
    pub(super) fn greet(uri: &Uri, address: &str) -> Result<(Self, Value), String> {
        // Between cases a kept client is silent, and it is used again only if it still answers.
        static KEPT: Mutex<BTreeMap<String, Admin>> = Mutex::new(BTreeMap::new());
        let key = uri.for_runner(address).to_string();
        let kept = lock(&KEPT).remove(&key);
        let answered = kept.and_then(|admin| {
            let hello = admin.run_within(KEPT_TIMEOUT, "admin", json!({ "isMaster": 1 })).ok()?;
            Some((admin, hello))
        });
        let (mut admin, hello) = answered.map_or_else(|| Self::greet_afresh(uri, address), Ok)?;
        admin.process_id = process_id(&hello).map(str::to_owned);
        lock(&KEPT).insert(key, admin.clone());
        Ok((admin, hello))
    }

    fn greet_afresh(uri: &Uri, address: &str) -> Result<(Self, Value), String> {
        let admin = Self::connect_afresh(uri, address)?;
        admin.hello().map(|hello| (admin, hello))
    }

    /// A new connection, which a load balancer may lead to any of its routers.
    pub(super) fn connect_afresh(uri: &Uri, address: &str) -> Result<Self, String> {
        // The driver would retry a refused connection until its timeout.
        if !uri.is_load_balanced() {
            knock(address)?;
        }
        let connect = async {
            let wants_version = Arc::new(Notify::new());
            // A monitor is the first to be refused. Behind a load balancer there is no monitor.
            tokio::select! {
                opened = Self::open(uri, address, false, Arc::clone(&wants_version)) => match opened {
                    Err(error) if is_api_version_required(&error) => {}
                    opened => return opened,
                },
                () = wants_version.notified() => {}
            }
            Self::open(uri, address, true, Arc::default()).await
        };
        within(COMMAND_TIMEOUT, address, connect)
            .map_err(|error| format!("cannot connect to {address}: {error}"))
    }

    /// Makes a client and its one connection. Notifies `wants_version` if the server refuses it for
    /// declaring no API version.
    async fn open(
        uri: &Uri,
        address: &str,
        needs_api_version: bool,
        wants_version: Arc<Notify>,
    ) -> mongodb::error::Result<Self> {
        let mut options = ClientOptions::parse(uri.for_runner(address).to_string()).await?;
        options.direct_connection = (!uri.is_load_balanced()).then_some(true);
        options.app_name = Some(APP_NAME.to_owned());
        options.server_monitoring_mode = Some(ServerMonitoringMode::Poll);
        options.heartbeat_freq = Some(HEARTBEAT);
        options.server_selection_timeout = Some(CONNECT_TIMEOUT);
        options.connect_timeout = Some(CONNECT_TIMEOUT);
        options.server_api =
            needs_api_version.then(|| ServerApi::builder().version(ServerApiVersion::V1).build());
        options.sdam_event_handler = Some(EventHandler::callback(move |event| {
            if let SdamEvent::ServerHeartbeatFailed(heartbeat) = event {
                if is_api_version_required(&heartbeat.failure) {
                    wants_version.notify_one();
                }
            }
        }));
        let last_router = Arc::default();
        if uri.is_load_balanced() {
            // A second connection could lead to another router.
            options.max_pool_size = Some(1);
            let last_router = Arc::clone(&last_router);
            options.command_event_handler = Some(EventHandler::callback(move |event| {
                if let CommandEvent::Started(started) = event {
                    *lock(&last_router) = started.service_id;
                }
            }));
        }
        let client = Client::with_options(options)?;
        client.database("admin").run_command(doc! { "ping": 1 }).await?;
        let address = address.to_owned();
        Ok(Self { client, address, needs_api_version, process_id: None, last_router })
    }

    /// Which router a load balancer sent the last command to. A lost connection changes that.
    pub(super) fn last_router(&self) -> Option<ObjectId> {
        *lock(&self.last_router)
    }

    /// Tells a router of `time`, which is a `$clusterTime` from another router of its cluster.
    pub(super) fn gossip(&self, time: &Value) -> Result<(), CommandError> {
        let time = mongodb::bson::Deserializer::new(document(time.clone())?.into());
        let time = serde_core::Deserialize::deserialize(time).map_err(|error| {
            CommandError::unanswered(format!("a malformed cluster time: {error}"))
        })?;
        within(COMMAND_TIMEOUT, &self.address, async {
            let mut session = self.client.start_session().await?;
            session.advance_cluster_time(&time);
            self.client
                .database("admin")
                .run_command(doc! { "connectionStatus": 1 })
                .session(&mut session)
                .await
                .map(drop)
        })
    }

    pub(super) fn address(&self) -> &str {
        &self.address
    }

    /// The server's reply to `isMaster`, which describes it and its replica set.
    pub(super) fn hello(&self) -> Result<Value, String> {
        self.run("admin", json!({ "isMaster": 1 }))
            .map_err(|error| format!("cannot connect to {}: {error}", self.address))
    }

    /// Runs a command. Both it and its reply are Extended JSON. A write error is an error.
    pub fn run(&self, database: &str, command: Value) -> Result<Value, CommandError> {
        self.run_delayed(Duration::ZERO, database, command)
    }

    /// Runs a command that the server may take `delay` longer than usual to answer.
    pub(super) fn run_delayed(
        &self,
        delay: Duration,
        database: &str,
        command: Value,
    ) -> Result<Value, CommandError> {
        self.run_within(COMMAND_TIMEOUT + delay, database, command)
    }

    fn run_within(
        &self,
        limit: Duration,
        database: &str,
        command: Value,
    ) -> Result<Value, CommandError> {
        let reply = self.reply_within(limit, database, command)?;
        Ok(Bson::Document(reply).into_canonical_extjson())
    }

    /// Runs a command, and gives only `key` of its reply, since a large one is slow to convert.
    pub(super) fn run_for(
        &self,
        key: &str,
        database: &str,
        command: Value,
    ) -> Result<Value, CommandError> {
        let mut reply = self.reply_within(COMMAND_TIMEOUT, database, command)?;
        Ok(reply.remove(key).map(Bson::into_canonical_extjson).unwrap_or_default())
    }

    fn reply_within(
        &self,
        limit: Duration,
        database: &str,
        command: Value,
    ) -> Result<Document, CommandError> {
        let (database, command) = (self.client.database(database), document(command)?);
        let reply = within(limit, &self.address, database.run_command(command))?;
        let write_error =
            reply.get_array("writeErrors").ok().and_then(|errors| errors.first()?.as_document());
        match write_error.or(reply.get_document("writeConcernError").ok()) {
            Some(error) => {
                Err(CommandError { code: error.get_i32("code").ok(), message: error.to_string() })
            }
            None => Ok(reply),
        }
    }

    /// Every document of a command that gives a cursor.
    pub(super) fn run_to_end(
        &self,
        database: &str,
        command: Value,
    ) -> Result<Vec<Value>, CommandError> {
        let (database, command) = (self.client.database(database), document(command)?);
        within(COMMAND_TIMEOUT, &self.address, async {
            let mut cursor = database.run_cursor_command(command).await?;
            let mut documents = Vec::new();
            while cursor.advance().await? {
                documents
                    .push(Bson::Document(cursor.deserialize_current()?).into_canonical_extjson());
            }
            Ok(documents)
        })
    }
}

/// The id of the process that gave `hello`.
pub(super) fn process_id(hello: &Value) -> Option<&str> {
    hello["topologyVersion"]["processId"]["$oid"].as_str()
}

fn is_api_version_required(error: &mongodb::error::Error) -> bool {
    CommandError::from(error.clone()).code == Some(API_VERSION_REQUIRED)
}

/// Waits for the server at `address` to do `work`.
fn within<T>(
    limit: Duration,
    address: &str,
    work: impl IntoFuture<Output = mongodb::error::Result<T>>,
) -> Result<T, CommandError> {
    let limited = async { tokio::time::timeout(limit, work).await };
    match tokio::task::block_in_place(|| shared_runtime().block_on(limited)) {
        Ok(outcome) => Ok(outcome?),
        Err(_) => {
            Err(CommandError::unanswered(format!("{address} did not answer within {limit:?}")))
        }
    }
}

/// How many bytes `value` takes as a BSON document, or 0 if it is none.
pub(super) fn bson_size(value: Value) -> usize {
    let mut bytes = Vec::new();
    // The command that holds a malformed document reports it.
    let _ = document(value).map(|document| document.to_writer(&mut bytes));
    bytes.len()
}

fn document(command: Value) -> Result<Document, CommandError> {
    let malformed = |message| CommandError { code: Some(FAILED_TO_PARSE), message };
    match Bson::try_from(command) {
        Ok(Bson::Document(document)) => Ok(document),
        Ok(other) => Err(malformed(format!("{other} is not a command"))),
        Err(error) => Err(malformed(format!("invalid Extended JSON: {error}"))),
    }
}
