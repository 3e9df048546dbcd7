//! Holds a client's tracing spans to what is expected of them.

use std::sync::Arc;

use serde_json::Value;

use super::context::Context;
use super::read::{ClientSpans, ExpectedSpan, ExpectedSpans};
use crate::mongodb::driver::Event;
use crate::mongodb::fixture::{Checked, Kind};
use crate::mongodb::matching::Root;
use crate::mongodb::run::{EventDeadline, Logged, Surplus};

pub(super) fn check(
    context: &Context,
    ClientSpans { client: name, spans, surplus }: &ClientSpans,
    deadline: EventDeadline,
) -> Checked {
    let client = context.entities.get(name)?;
    let client = client.as_client(name)?;
    if !client.observation.telemetry.spans {
        return Err(spans
            .field
            .invalid("can never be seen: the client has no `observeTracingMessages`"));
    }
    let verdict = || {
        let all = context
            .scope
            .events(|logged| client.published(logged) && logged.event.name == Event::SPAN);
        let forest = Forest { context, all: &all, surplus: *surplus };
        let is_root = |span: &&Logged| field(span, "parent").is_null();
        let is_orphan = |span: &&Logged| {
            !is_root(span) && all.iter().all(|other| field(other, "id") != field(span, "parent"))
        };
        let ended = || all.iter().map(AsRef::as_ref);
        match ended().find(is_orphan).filter(|_| *surplus == Surplus::Forbidden) {
            None => forest.level(spans, ended().filter(is_root).collect()),
            Some(orphan) => {
                let problem = format!(
                    "leaves out the parent of the span {}, which never ended",
                    field(orphan, "name")
                );
                Err(spans
                    .field
                    .fail(Kind::Unfinished, problem)
                    .got_value(field(orphan, "name").clone())
                    .on_event(orphan.index))
            }
        }
    };
    let is_met = context.scope.wait_until(deadline.left(), || Ok(verdict().is_ok()))?;
    if is_met { Ok(()) } else { verdict() }
}

fn field<'a>(span: &'a Logged, name: &str) -> &'a Value {
    span.event.fields.get(name).unwrap_or(&Value::Null)
}

struct Forest<'a> {
    context: &'a Context,
    all: &'a [Arc<Logged>],
    surplus: Surplus,
}

impl Forest<'_> {
    /// Matches siblings in order. Where extra spans are allowed, they may come anywhere.
    fn level(
        &self,
        ExpectedSpans { field: list, spans }: &ExpectedSpans,
        actual: Vec<&Logged>,
    ) -> Checked {
        let mut rest = &actual[..];
        for expected in spans {
            let reach =
                if self.surplus == Surplus::Allowed { rest.len() } else { rest.len().min(1) };
            match rest[..reach].iter().position(|span| self.span(expected, span).is_ok()) {
                Some(index) => rest = &rest[index + 1..],
                // The mismatch that is shown is that of the likeliest candidate.
                None => {
                    return match rest[..reach]
                        .iter()
                        .find(|span| field(span, "name") == expected.name.value)
                        .or(rest.first())
                    {
                        Some(likeliest) => self.span(expected, likeliest),
                        None => Err(EventDeadline::missed(&expected.name)),
                    };
                }
            }
        }
        match rest.first().filter(|_| self.surplus == Surplus::Forbidden) {
            None => Ok(()),
            Some(extra) => Err(list
                .fail(Kind::Extra, format!("leaves out the span {}", field(extra, "name")))
                .got_value(field(extra, "name").clone())
                .on_event(extra.index)),
        }
    }

    fn span(&self, expected: &ExpectedSpan, span: &Logged) -> Checked {
        let own = expected.name.equals(field(span, "name").clone());
        own.and_then(|()| {
            self.context.check(&expected.attributes, Some(field(span, "attributes")), Root::This)
        })
        .map_err(|failure| failure.on_event(span.index))?;
        let children = self
            .all
            .iter()
            .map(AsRef::as_ref)
            .filter(|child| field(child, "parent") == field(span, "id"));
        self.level(&expected.nested, children.collect())
    }
}
