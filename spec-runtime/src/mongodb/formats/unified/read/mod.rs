//! Reads a unified case, whole and by the schema, before any of it runs.

mod data;
mod entity;
mod event;
mod expectation;
mod operand;
mod script;
mod step;
mod telemetry;

pub(super) use data::CollectionData;
pub(super) use entity::{Client, Declaration, EntityKind, UriValue};
pub(super) use event::{ClientEvents, EventClass, EventKind, ExpectedEvent, Observation};
pub(super) use expectation::{ErrorAssertion, Expectation, ExpectedError};
pub(super) use operand::without_placeholders;
pub(crate) use script::script;
pub(super) use step::{
    Action, Assertion, Call, EventCount, SessionAssertion, Special, Step, TRANSACTION_STATES,
    TopologyStep, WAIT_LIMIT,
};
pub(super) use telemetry::{
    ClientMessages, ClientSpans, ExpectedMessage, ExpectedSpan, ExpectedSpans,
};
