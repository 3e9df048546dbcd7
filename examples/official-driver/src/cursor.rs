//! The driver's four kinds of cursor, as one.

use bson::Document;
use futures_util::TryStreamExt;
use mongodb::change_stream::ChangeStream;
use mongodb::change_stream::session::SessionChangeStream;
use mongodb::options::CursorType;
use mongodb::{ClientSession, SessionCursor};
use serde_json::Value;
use spec_runtime::Error;
use spec_runtime::unified::Wait;

use crate::results::{extended, wait};

/// A cursor or a change stream, with or without a session.
pub struct Cursor {
    source: Source,
    is_tailable: bool,
}

pub(crate) enum Source {
    Plain(mongodb::Cursor<Document>),
    InSession(SessionCursor<Document>),
    Changes(Box<ChangeStream<Document>>),
    ChangesInSession(Box<SessionChangeStream<Document>>),
}

impl From<Source> for Cursor {
    fn from(source: Source) -> Self {
        Self { source, is_tailable: false }
    }
}

impl Cursor {
    pub(crate) fn of_type(self, cursor_type: Option<CursorType>) -> Self {
        Self {
            is_tailable: matches!(
                cursor_type,
                Some(CursorType::Tailable | CursorType::TailableAwait)
            ),
            ..self
        }
    }

    pub(crate) fn next(
        &mut self,
        session: Option<&mut ClientSession>,
        how_long: Wait,
    ) -> Result<Option<Value>, Error> {
        let once = how_long == Wait::Once;
        let document = match (&mut self.source, session) {
            _ if once && self.is_tailable => {
                return Err(Error::unsupported("sending just one getMore on a tailable cursor"));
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
            (_, None) => {
                return Err(Error::unsupported(
                    "iterating a session's cursor without that session",
                ));
            }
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
    ($action:expr, $session:expr) => {
        $crate::cursor::Cursor::from(match $session.as_deref_mut() {
            Some(session) => $crate::cursor::Source::InSession(
                $crate::results::wait($action.session(session))?.with_type(),
            ),
            None => $crate::cursor::Source::Plain($crate::results::wait($action)?.with_type()),
        })
    };
}

pub(crate) use open;
