//! The runner's own client, for set-up, fail points and reading outcomes.

use std::io::{Read, Write};
use std::net::{TcpStream, ToSocketAddrs};
use std::time::Duration;
use std::{fmt, io};

use mongodb::Client;
use mongodb::bson::{Bson, Document};
use mongodb::error::ErrorKind;
use mongodb::options::{ClientOptions, ServerMonitoringMode};
use serde_json::Value;

use super::uri::Uri;
use crate::failure::{Cause, Failure};
use crate::fixture::Field;
use crate::run::shared_runtime;

const CONNECT_TIMEOUT: Duration = Duration::from_secs(4);
const COMMAND_TIMEOUT: Duration = Duration::from_secs(10);
/// No heartbeat is sent during a case, so none can use up a fail point or be failed by one.
const HEARTBEAT: Duration = Duration::from_secs(24 * 3600);

/// A direct connection to one server.
pub struct Admin {
    client: Client,
    address: String,
}

/// Why a command did not succeed.
#[derive(Debug)]
pub struct CommandError {
    /// The server's code, if it answered.
    pub(super) code: Option<i32>,
    message: String,
}

impl Admin {
    /// A connection to the first host of `uri`.
    pub fn connect(uri: &str) -> Result<Self, String> {
        let uri = Uri::parse(uri)?;
        Self::connect_to(&uri, &uri.hosts[0])
    }

    pub(super) fn connect_to(uri: &Uri, address: &str) -> Result<Self, String> {
        // The driver would retry a refused connection until its timeout.
        knock(address)?;
        let connect = async {
            let mut options = ClientOptions::parse(uri.only(address).to_string()).await?;
            options.direct_connection = (!uri.is_load_balanced()).then_some(true);
            options.app_name = Some("spec-runtime".to_owned());
            options.server_monitoring_mode = Some(ServerMonitoringMode::Poll);
            options.heartbeat_freq = Some(HEARTBEAT);
            options.server_selection_timeout = Some(CONNECT_TIMEOUT);
            options.connect_timeout = Some(CONNECT_TIMEOUT);
            (options.min_pool_size, options.max_idle_time) = (None, None);
            Client::with_options(options)
        };
        let client = wait_for(connect)
            .map_err(|error| format!("cannot connect to {address}: {}", error.kind))?;
        Ok(Self { client, address: address.to_owned() })
    }

    pub(super) fn address(&self) -> &str {
        &self.address
    }

    /// Runs a command. Both it and its reply are Extended JSON. A write error is an error.
    pub fn run(&self, database: &str, command: Value) -> Result<Value, CommandError> {
        self.run_within(COMMAND_TIMEOUT, database, command)
    }

    fn run_within(
        &self,
        limit: Duration,
        database: &str,
        command: Value,
    ) -> Result<Value, CommandError> {
        let (database, command) = (self.client.database(database), document(command)?);
        let reply =
            wait_for(async { tokio::time::timeout(limit, database.run_command(command)).await })
                .map_err(|_| {
                CommandError::unanswered(format!(
                    "{} did not answer within {limit:?}",
                    self.address
                ))
            })??;
        let write_error =
            reply.get_array("writeErrors").ok().and_then(|errors| errors.first()?.as_document());
        match write_error.or(reply.get_document("writeConcernError").ok()) {
            Some(error) => {
                Err(CommandError { code: error.get_i32("code").ok(), message: error.to_string() })
            }
            None => Ok(Bson::Document(reply).into_canonical_extjson()),
        }
    }

    /// Every document of a command that gives a cursor.
    #[cfg(feature = "unified")]
    pub(super) fn run_to_end(
        &self,
        database: &str,
        command: Value,
    ) -> Result<Vec<Value>, CommandError> {
        let (database, command) = (self.client.database(database), document(command)?);
        wait_for(async {
            let mut cursor = database.run_cursor_command(command).await?;
            let mut documents = Vec::new();
            while cursor.advance().await? {
                documents
                    .push(Bson::Document(cursor.deserialize_current()?).into_canonical_extjson());
            }
            Ok(documents)
        })
    }

    /// Runs an `admin` command on `address`, which must be this server or one that `uri` names.
    /// The server may take `delay` longer than usual to answer.
    pub(super) fn run_at(
        &self,
        uri: &Uri,
        address: &str,
        command: Value,
        delay: Duration,
    ) -> Result<Value, CommandError> {
        let limit = COMMAND_TIMEOUT + delay;
        if address == self.address {
            self.run_within(limit, "admin", command)
        } else if uri.hosts.iter().any(|host| host == address) {
            Self::connect_to(uri, address)
                .map_err(CommandError::unanswered)?
                .run_within(limit, "admin", command)
        } else {
            Err(CommandError::unanswered(format!(
                "{address} is not among the hosts that were named"
            )))
        }
    }
}

fn wait_for<T>(future: impl Future<Output = T>) -> T {
    tokio::task::block_in_place(|| shared_runtime().block_on(future))
}

fn document(command: Value) -> Result<Document, CommandError> {
    match Bson::try_from(command) {
        Ok(Bson::Document(document)) => Ok(document),
        // The code is the server's own for such a fault: FailedToParse.
        Ok(other) => {
            Err(CommandError { code: Some(9), message: format!("{other} is not a command") })
        }
        Err(error) => {
            Err(CommandError { code: Some(9), message: format!("invalid Extended JSON: {error}") })
        }
    }
}

fn open(address: &str) -> io::Result<TcpStream> {
    let mut outcome = Err(io::ErrorKind::AddrNotAvailable.into());
    for socket in address.to_socket_addrs()? {
        outcome = outcome.or_else(|_| TcpStream::connect_timeout(&socket, CONNECT_TIMEOUT));
    }
    outcome
}

/// Whether anything listens at `address`. No command is sent, so no fail point is touched.
pub(super) fn knock(address: &str) -> Result<(), String> {
    open(address).map(drop).map_err(|error| format!("cannot reach {address}: {error}"))
}

/// Sends an `admin` command with no handshake, TLS or authentication, and waits for any reply.
///
/// No driver can connect while a fail point refuses every handshake, so this is the one way to
/// switch off such a fail point that a killed run left on.
pub(super) fn send_without_handshake(address: &str, mut command: Value) -> io::Result<()> {
    const OP_MSG: i32 = 2013;
    command["$db"] = "admin".into();
    let body = document(command).map_err(io::Error::other)?.to_vec().map_err(io::Error::other)?;
    let (request_id, response_to, flags, section_kind) = (1, 0, 0, [0]);
    let header =
        [body.len() as i32 + 21, request_id, response_to, OP_MSG, flags].map(i32::to_le_bytes);
    let mut stream = open(address)?;
    stream.set_read_timeout(Some(CONNECT_TIMEOUT))?;
    stream.write_all(&[header.as_flattened(), &section_kind, &body].concat())?;
    stream.read_exact(&mut [0; 16])
}

impl CommandError {
    fn unanswered(message: String) -> Self {
        Self { code: None, message }
    }

    /// The failure of the fixture's `step`, which needed the command.
    pub(super) fn into_failure(self, step: &Field) -> Failure {
        let failure = step.fail(format!("failed on the runner's own client: {self}"));
        if self.code.is_some() { failure } else { failure.because(Cause::Inconclusive) }
    }
}

impl From<mongodb::error::Error> for CommandError {
    fn from(error: mongodb::error::Error) -> Self {
        let code =
            if let ErrorKind::Command(refusal) = &*error.kind { Some(refusal.code) } else { None };
        Self { code, message: error.kind.to_string() }
    }
}

impl fmt::Display for CommandError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for CommandError {}
