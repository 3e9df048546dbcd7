//! A small change stream on a bare connection, in which one bug at a time can be planted.

use std::collections::VecDeque;
use std::io::{self, Read, Write};
use std::net::TcpStream;
use std::thread;
use std::time::Duration;

use bson::{Bson, Document, doc};
use serde_json::Value;
use spec_runtime::change_streams::{ChangeStreamDriver, Target};
use spec_runtime::{Arguments, ClientDriver, ClientSetup, Error, Event, Events};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Bug {
    None,
    IgnoresPostBatchToken,
    IgnoresEachChangesToken,
    SwallowsFatalErrors,
    DropsPipelineAndOptions,
    DropsOptionsOnResume,
    ResumesForEver,
    RetriesFirstAggregate,
    ResumesAfterAnyError,
    DoesNotSelectAgain,
    ForgetsReadPreference,
    ClosesOnEmptyFirstBatch,
    RaisesKillCursorsError,
    SendsNoKillCursors,
    ForgetsItsStart,
    DoesNotResumeLostCursor,
}

const CURSOR_NOT_FOUND: i32 = 43;

/// The driver, with the bug whose number is `BUG`.
pub(crate) struct Planted<const BUG: u8>;

#[derive(Clone)]
pub(crate) struct Client {
    hosts: Vec<String>,
    read_preference: Option<String>,
    events: Events,
}

/// Why a command failed.
enum Fault {
    Network(io::Error),
    Server(Document),
}

impl Fault {
    fn code(&self) -> Option<i32> {
        if let Self::Server(reply) = self { reply.get_i32("code").ok() } else { None }
    }

    fn is_resumable(&self) -> bool {
        let Self::Server(reply) = self else { return true };
        reply
            .get_array("errorLabels")
            .is_ok_and(|labels| labels.contains(&"ResumableChangeStreamError".into()))
    }

    fn into_error(self) -> Error {
        match &self {
            Self::Network(error) => Error::new(error),
            Self::Server(reply) => {
                Error::new(reply).with_server_error(self.code().unwrap(), "", "")
            }
        }
    }
}

fn round_trip(connection: &mut TcpStream, command: &Document) -> Result<Document, Fault> {
    let mut exchange = || {
        let body = command.to_vec().unwrap();
        let header = [body.len() as i32 + 21, 1, 0, 2013, 0].map(i32::to_le_bytes);
        connection.write_all(&[header.as_flattened(), &[0], &body].concat())?;
        connection.read_exact(&mut [0; 21])?;
        Document::from_reader(&mut *connection).map_err(io::Error::other)
    };
    let reply = exchange().map_err(Fault::Network)?;
    if reply.get_f64("ok").is_ok_and(|ok| ok == 1.0) {
        Ok(reply)
    } else {
        Err(Fault::Server(reply))
    }
}

impl Client {
    /// Connects to the primary, checking the servers until one says that it is.
    fn select(&self) -> TcpStream {
        for host in self.hosts.iter().cycle() {
            let mut connection = TcpStream::connect(host).unwrap();
            let hello = round_trip(&mut connection, &doc! { "isMaster": 1, "$db": "admin" });
            if hello
                .is_ok_and(|hello| hello.get_bool("ismaster").is_ok_and(|is_primary| is_primary))
            {
                return connection;
            }
            thread::sleep(Duration::from_millis(10));
        }
        unreachable!("there is a host")
    }
}

pub(crate) struct Stream {
    bug: u8,
    client: Client,
    connection: TcpStream,
    address: std::net::SocketAddr,
    namespace: (String, String),
    pipeline: Vec<Bson>,
    full_document: Option<String>,
    batch_size: Option<i32>,
    cursor_id: i64,
    batch: VecDeque<Document>,
    batch_token: Option<Bson>,
    token: Option<Bson>,
}

impl Stream {
    fn has(&self, bug: Bug) -> bool {
        self.bug == bug as u8
    }

    fn send(&mut self, mut command: Document) -> Result<Document, Fault> {
        let (name, json) = (command.keys().next().unwrap().clone(), |document: &Document| {
            Bson::from(document).into_canonical_extjson()
        });
        command.insert("$db", &self.namespace.0);
        self.client.events.record(Event::command_started(&name, &self.namespace.0, json(&command)));
        let reply = round_trip(&mut self.connection, &command);
        self.client.events.record(match &reply {
            Ok(reply) => Event::command_succeeded(&name, json(reply)),
            Err(_) => Event::command_failed(&name, "it failed"),
        });
        reply
    }

    fn aggregate(&mut self, is_resume: bool) -> Result<(), Fault> {
        let (mut stage, mut cursor, mut rest) = (doc! {}, doc! {}, self.pipeline.clone());
        if self.has(Bug::DropsPipelineAndOptions) {
            rest.clear();
        } else if !(is_resume && self.has(Bug::DropsOptionsOnResume)) {
            stage.extend(
                self.full_document.iter().map(|mode| ("fullDocument".to_owned(), mode.into())),
            );
            cursor.extend(self.batch_size.map(|size| ("batchSize".to_owned(), size.into())));
        }
        stage.extend(self.token.clone().map(|token| ("resumeAfter".to_owned(), token)));
        let pipeline: Vec<Bson> =
            [doc! { "$changeStream": stage }.into()].into_iter().chain(rest).collect();
        let mut command =
            doc! { "aggregate": &self.namespace.1, "pipeline": pipeline, "cursor": cursor };
        match &self.client.read_preference {
            Some(mode) if !(is_resume && self.has(Bug::ForgetsReadPreference)) => {
                command.insert("$readPreference", doc! { "mode": mode });
            }
            _ => {}
        }
        let reply = self.send(command)?;
        self.take_batch(&reply, "firstBatch");
        Ok(())
    }

    fn take_batch(&mut self, reply: &Document, key: &str) {
        let cursor = reply.get_document("cursor").unwrap();
        self.cursor_id = cursor.get_i64("id").unwrap();
        self.batch =
            cursor.get_array(key).unwrap().iter().filter_map(Bson::as_document).cloned().collect();
        let is_ignored = self.has(if key == "nextBatch" {
            Bug::IgnoresPostBatchToken
        } else {
            Bug::ForgetsItsStart
        });
        self.batch_token = cursor.get("postBatchResumeToken").cloned().filter(|_| !is_ignored);
        if self.batch.is_empty() {
            self.token = self.batch_token.clone().or(self.token.take());
        }
    }

    fn resume(&mut self) -> Result<(), Fault> {
        self.connection = if self.has(Bug::DoesNotSelectAgain) {
            TcpStream::connect(self.address).unwrap()
        } else {
            self.client.select()
        };
        if !self.has(Bug::SendsNoKillCursors) {
            let killed =
                self.send(doc! { "killCursors": &self.namespace.1, "cursors": [self.cursor_id] });
            if self.has(Bug::RaisesKillCursorsError) {
                killed?;
            }
        }
        loop {
            match self.aggregate(true) {
                Err(_) if self.has(Bug::ResumesForEver) => {}
                outcome => return outcome,
            }
        }
    }

    fn get_more(&mut self) -> Result<(), Fault> {
        let command =
            doc! { "getMore": self.cursor_id, "collection": &self.namespace.1, "maxTimeMS": 50 };
        match self.send(command) {
            Ok(reply) => self.take_batch(&reply, "nextBatch"),
            Err(fault)
                if fault.code() == Some(CURSOR_NOT_FOUND)
                    && !self.has(Bug::DoesNotResumeLostCursor) =>
            {
                self.resume()?;
            }
            Err(fault) if fault.is_resumable() || self.has(Bug::ResumesAfterAnyError) => {
                self.resume()?
            }
            Err(_) if self.has(Bug::SwallowsFatalErrors) => self.batch.push_back(doc! {}),
            Err(fault) => return Err(fault),
        }
        Ok(())
    }
}

impl<const BUG: u8> ClientDriver for Planted<BUG> {
    type Client = Client;

    fn connect(ClientSetup { uri, events, .. }: &ClientSetup) -> Result<Client, Error> {
        let hosts = uri.split('/').nth(2).unwrap().split(',').map(str::to_owned).collect();
        let mode = uri.split(['?', '&']).find_map(|option| option.strip_prefix("readPreference="));
        Ok(Client { hosts, read_preference: mode.map(str::to_owned), events: events.clone() })
    }
}

impl<const BUG: u8> ChangeStreamDriver for Planted<BUG> {
    type Stream = Stream;

    fn watch(
        client: &Client,
        target: Target<'_>,
        pipeline: &[Value],
        options: &Arguments,
    ) -> Result<Stream, Error> {
        let Target::Collection { database, collection } = target else {
            return Err(Error::unsupported("watching more than a collection"));
        };
        let connection = client.select();
        let mut stream = Stream {
            bug: BUG,
            client: client.clone(),
            address: connection.peer_addr().unwrap(),
            connection,
            namespace: (database.to_owned(), collection.to_owned()),
            pipeline: pipeline.iter().map(|stage| stage.clone().try_into().unwrap()).collect(),
            full_document: options.get("fullDocument")?,
            batch_size: options.get("batchSize")?,
            cursor_id: 0,
            batch: VecDeque::new(),
            batch_token: None,
            token: None,
        };
        let opened = match stream.aggregate(false) {
            Err(_) if stream.has(Bug::RetriesFirstAggregate) => stream.aggregate(false),
            Ok(()) if stream.has(Bug::ClosesOnEmptyFirstBatch) => stream.resume(),
            opened => opened,
        };
        opened.map(|()| stream).map_err(Fault::into_error)
    }

    fn try_next(stream: &mut Stream) -> Result<Option<Value>, Error> {
        if stream.batch.is_empty() {
            stream.get_more().map_err(Fault::into_error)?;
        }
        let Some(change) = stream.batch.pop_front() else { return Ok(None) };
        let own = change.get("_id").cloned().filter(|_| !stream.has(Bug::IgnoresEachChangesToken));
        let of_batch = stream.batch_token.clone().filter(|_| stream.batch.is_empty());
        stream.token = of_batch.or(own).or(stream.token.take());
        Ok(Some(Bson::from(change).into_canonical_extjson()))
    }

    fn resume_token(stream: &Stream) -> Result<Option<Value>, Error> {
        Ok(stream.token.clone().map(Bson::into_canonical_extjson))
    }
}
