//! The assertions of the `testRunner` object.

use serde_json::Value;

use super::absence::Report;
use super::adapter::SessionState;
use super::context::{Context, Loan};
use super::events;
use super::read::{
    Assertion, EventCount, EventKind, SessionAssertion, TRANSACTION_STATES, WAIT_LIMIT,
};
use crate::mongodb::driver::EventType;
use crate::mongodb::fixture::{Checked, Field, Kind};
use crate::mongodb::matching::{Matcher, Policy};
use crate::mongodb::run::EventDeadline;

pub(super) fn check(
    context: &Context,
    step: &Field,
    assertion: &Assertion,
    loan: Loan<'_, '_>,
) -> Checked {
    match assertion {
        Assertion::EventsCome(wanted) => wait_for_events(context, wanted),
        Assertion::EventsCame(wanted) => wanted.count.equals(events::count(context, wanted)?),
        Assertion::CheckedOut { client, connections } => {
            checked_out(context, step, client, connections.as_ref())
        }
        Assertion::LastTwoLsids { client, same } => last_two_lsids(context, step, client, *same),
        Assertion::Session { session, assertion } => {
            session_state(context, step, &context.session_state(step, session, loan)?, assertion)
        }
        Assertion::Exists { database, listing, name, exists } => {
            let listed = context.server.documents(step, database, listing.clone())?;
            let names: Vec<Value> = listed.iter().map(|entry| entry["name"].clone()).collect();
            if names.contains(name.value) == *exists {
                return Ok(());
            }
            let (kind, problem) =
                if *exists { (Kind::Missing, "does not exist") } else { (Kind::Extra, "exists") };
            Err(name.unmet(kind, problem, Value::from(names.clone())).got_set(names))
        }
    }
}

fn wait_for_events(context: &Context, wanted: &EventCount) -> Checked {
    let (count, limit) = (wanted.count.times()?, WAIT_LIMIT.min(context.scope.time_left()));
    if context.scope.wait_until(limit, || Ok(events::count(context, wanted)? >= count))? {
        return Ok(());
    }
    let came = events::count(context, wanted)?;
    let problem =
        format!("was not reached within {limit:.1?}: {came} matching {} came", wanted.event.name);
    Err(wanted.count.unmet(Kind::Missing, problem, Value::from(came)))
}

fn checked_out(
    Context { scope, server, entities, absences, .. }: &Context,
    step: &Field,
    name: &Field,
    expected: Option<&Field>,
) -> Checked {
    let client = entities.get(name)?;
    let client = client.as_client(name)?;
    let expected = expected.ok_or_else(|| step.invalid("needs the argument `connections`"))?;
    let count = |event_type: EventType| {
        scope
            .count_events(|logged| logged.source == Some(client.id) && event_type.is(&logged.event))
            as i64
    };
    let checked_out = || count(EventType::CheckedOut) - count(EventType::CheckedIn);
    absences.rely_on(Report::Event(EventKind::Pool(EventType::CheckedOut)), expected);
    // Where connections are pinned, the events do not tell which check-ins are owed.
    if server.pins_connections() {
        let wanted: i64 = expected.parse()?;
        scope.wait_until(EventDeadline::from_now().left(), || Ok(checked_out() <= wanted))?;
    }
    expected.equals(checked_out())
}

fn last_two_lsids(context: &Context, step: &Field, name: &Field, same: bool) -> Checked {
    let client = context.entities.get(name)?;
    let client = client.as_client(name)?;
    let observed = context.scope.events(|logged| logged.is_checked() && client.published(logged));
    let commands = observed.iter().filter_map(|logged| logged.event.fields.get("command"));
    match commands.map(|command| command.get("lsid")).collect::<Vec<_>>()[..] {
        [.., Some(first), Some(second)] => {
            if Matcher::new(Policy::Exact).check(first, second).is_ok() == same {
                return Ok(());
            }
            Err(step
                .fail(Kind::Differs, "does not hold")
                .got_value(false)
                .note(format!("the lsids are {first} and {second}")))
        }
        _ => {
            Err(step.fail(Kind::Missing, "needs the last two commands observed, each with an lsid"))
        }
    }
}

fn session_state(
    context: &Context,
    step: &Field,
    state: &SessionState,
    assertion: &SessionAssertion,
) -> Checked {
    context.absences.note_session(state);
    // An adapter that fills in nothing would meet these.
    match assertion {
        SessionAssertion::Dirty(false) => context.absences.rely_on(Report::DirtySessions, step),
        SessionAssertion::Pinned(false) => context.absences.rely_on(Report::PinnedSessions, step),
        SessionAssertion::Transaction(expected) if expected.value == "none" => {
            context.absences.rely_on(Report::TransactionStates, expected);
        }
        _ => {}
    }
    let holds = match assertion {
        SessionAssertion::Transaction(expected) => {
            return expected.equals(TRANSACTION_STATES[state.transaction as usize].0);
        }
        SessionAssertion::Dirty(wanted) => state.is_dirty == *wanted,
        SessionAssertion::Pinned(wanted) => state.pinned_address.is_some() == *wanted,
    };
    if holds {
        Ok(())
    } else {
        Err(step
            .fail(Kind::Differs, "does not hold")
            .got_value(false)
            .note(format!("the session: {state:?}")))
    }
}
