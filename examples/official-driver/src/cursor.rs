//! The driver's kinds of cursor, as one.

use std::collections::VecDeque;

use bson::Document;
use futures_util::TryStreamExt;
use mongodb::change_stream::ChangeStream;
use mongodb::change_stream::session::SessionChangeStream;
use mongodb::raw_batch_cursor::{RawBatchCursor, SessionRawBatchCursor};
use mongodb::{ClientSession, SessionCursor};
use serde_json::Value;
use spec_runtime::Error;
use spec_runtime::unified::Wait;

use crate::errors::{spec_error, wait};
use crate::results::extended;

/// A cursor or a change stream, with or without a session.
pub struct Cursor(Source);

pub(crate) enum Source {
    Plain(mongodb::Cursor<Document>),
    InSession(SessionCursor<Document>),
    /// A tailable cursor, which only batches can stop after one `getMore`.
    Tailing(Batches, VecDeque<Document>),
    Changes(Box<ChangeStream<Document>>),
    ChangesInSession(Box<SessionChangeStream<Document>>),
}

pub(crate) enum Batches {
    Plain(RawBatchCursor),
    InSession(SessionRawBatchCursor),
}

impl From<Source> for Cursor {
    fn from(source: Source) -> Self {
        Self(source)
    }
}

impl Batches {
    /// The documents of the next reply, unless the cursor has ended.
    fn next(
        &mut self,
        session: Option<&mut ClientSession>,
    ) -> Result<Option<VecDeque<Document>>, Error> {
        let batch = match (self, session) {
            (Self::Plain(cursor), _) => wait(cursor.try_next()),
            (Self::InSession(cursor), Some(session)) => wait(cursor.stream(session).try_next()),
            (Self::InSession(_), None) => return Err(lacks_session()),
        };
        let Some(batch) = batch? else { return Ok(None) };
        let documents = batch.doc_slices().map_err(spec_error)?.into_iter().map(|document| {
            let document =
                document.ok().and_then(|document| Document::try_from(document.as_document()?).ok());
            document.ok_or_else(|| Error::unsupported("a batch that holds anything but documents"))
        });
        documents.collect::<Result<_, _>>().map(Some)
    }
}

fn lacks_session() -> Error {
    Error::unsupported("iterating a session's cursor without that session")
}

impl Cursor {
    pub(crate) fn tailing(
        mut batches: Batches,
        session: Option<&mut ClientSession>,
    ) -> Result<Self, Error> {
        // The first batch came with the reply that opened the cursor.
        let first = batches.next(session)?.unwrap_or_default();
        Ok(Self(Source::Tailing(batches, first)))
    }

    pub(crate) fn next(
        &mut self,
        mut session: Option<&mut ClientSession>,
        how_long: Wait,
    ) -> Result<Option<Value>, Error> {
        let once = how_long == Wait::Once;
        let document = match (&mut self.0, session.as_deref_mut()) {
            (Source::Tailing(batches, buffered), _) => {
                while buffered.is_empty() {
                    let Some(batch) = batches.next(session.as_deref_mut())? else { break };
                    *buffered = batch;
                    if once {
                        break;
                    }
                }
                Ok(buffered.pop_front())
            }
            (Source::Plain(cursor), _) => wait(cursor.try_next()),
            (Source::InSession(cursor), Some(session)) => {
                wait(async { cursor.next(session).await.transpose() })
            }
            (Source::Changes(stream), _) if once => wait(stream.next_if_any()),
            (Source::Changes(stream), _) => wait(stream.try_next()),
            (Source::ChangesInSession(stream), Some(session)) if once => {
                wait(stream.next_if_any(session))
            }
            (Source::ChangesInSession(stream), Some(session)) => wait(stream.next(session)),
            (_, None) => return Err(lacks_session()),
        };
        Ok(document?.map(extended))
    }

    /// Every remaining document.
    pub(crate) fn drain(mut self, mut session: Option<&mut ClientSession>) -> Result<Value, Error> {
        std::iter::from_fn(|| self.next(session.as_deref_mut(), Wait::ForDocument).transpose())
            .collect()
    }
}

/// Runs an action that gives a cursor, in `$session` if that is `Some`.
macro_rules! open {
    ($action:expr, $session:expr, $cursor_type:expr) => {{
        use mongodb::options::CursorType;
        use $crate::cursor::{Batches, Cursor};
        if matches!($cursor_type, Some(CursorType::Tailable | CursorType::TailableAwait)) {
            let batches = match $session.as_deref_mut() {
                Some(session) => {
                    Batches::InSession($crate::errors::wait($action.session(session).batch())?)
                }
                None => Batches::Plain($crate::errors::wait($action.batch())?),
            };
            Cursor::tailing(batches, $session.as_deref_mut())?
        } else {
            open!($action, $session)
        }
    }};
    ($action:expr, $session:expr) => {
        $crate::cursor::Cursor::from(match $session.as_deref_mut() {
            Some(session) => $crate::cursor::Source::InSession(
                $crate::errors::wait($action.session(session))?.with_type(),
            ),
            None => $crate::cursor::Source::Plain($crate::errors::wait($action)?.with_type()),
        })
    };
}

pub(crate) use open;
