//! Holds a client's log messages to what is expected of them.

use serde_json::{Value, json};

use super::absence::Report;
use super::context::Context;
use super::read::{ClientMessages, ExpectedMessage};
use crate::mongodb::driver::Event;
use crate::mongodb::fixture::{Checked, Kind};
use crate::mongodb::matching::Root;
use crate::mongodb::run::{EventDeadline, Logged, expect_events};

pub(super) fn check(
    context: &Context,
    ClientMessages { client: name, messages, ignored, surplus }: &ClientMessages,
    deadline: EventDeadline,
) -> Checked {
    let client = context.entities.get(name)?;
    let client = client.as_client(name)?;
    if client.observation.log_levels.is_empty() {
        return Err(messages.invalid("checks nothing: the client has no `observeLogMessages`"));
    }
    context.absences.rely_on(Report::LogMessages, messages);
    // A fault of the fixture must not pass for "not one to ignore".
    ignored.iter().try_for_each(|message| context.check_references(&message.data))?;
    let select = |logged: &Logged| {
        client.published(logged)
            && logged.event.name == Event::LOG_MESSAGE
            && !ignored.iter().any(|message| compare(context, message, &logged.event).is_ok())
    };
    expect_events(&context.scope, (messages, *surplus), deadline, select, |expected, event| {
        compare(context, &ExpectedMessage::read(expected)?, event)
    })
}

fn compare(context: &Context, expected: &ExpectedMessage, event: &Event) -> Checked {
    let field = |name| event.fields.get(name).unwrap_or(&Value::Null);
    expected.component.equals(field("component").clone())?;
    expected.level.equals(field("level").clone())?;
    context.check(&expected.data, Some(field("data")), Root::This)?;
    let Some(is_redacted) = &expected.failure_is_redacted else { return Ok(()) };
    match (&field("data")["failure"], field("failureIsRedacted")) {
        (Value::Null, _) => Err(is_redacted
            .fail(Kind::Missing, "needs a `failure`, and the message has none")
            .got_value(json!({ "failure": null }))),
        (_, Value::Null) => Err(is_redacted.differs("is not in the driver's event", None)),
        (failure, actual) => is_redacted
            .equals(actual.clone())
            .map_err(|mismatch| mismatch.note(format!("the failure is {failure}"))),
    }
}
