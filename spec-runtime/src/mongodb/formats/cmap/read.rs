//! Reads a CMAP fixture, whole, before any of it runs.

use std::time::Duration;

use crate::mongodb::driver::{Arguments, EventType};
use crate::mongodb::fixture::{Checked, Field, Object};
use crate::mongodb::formats::pool_script::{self, Expectations};
use crate::mongodb::run::MustDo;
use crate::mongodb::server::FailPoint;

pub(crate) struct Script {
    pub(super) options: Arguments,
    pub(super) fail_point: Option<FailPoint>,
    pub(super) operations: Vec<Operation>,
    pub(super) expectations: Expectations,
}

pub(super) struct Operation {
    pub(super) field: Field,
    pub(super) name: &'static str,
    pub(super) thread: Option<Field>,
    pub(super) action: Action,
}

pub(super) enum Action {
    Start { target: Field },
    Wait(Duration),
    WaitForThread { target: Field },
    WaitForEvent { event: EventType, count: usize, timeout: Option<Duration> },
    CheckOut { label: Option<&'static str> },
    CheckIn { connection: Field },
    Clear { interrupt_in_use_connections: bool },
    Close,
    Ready,
}

impl Action {
    pub(super) fn must_do(&self) -> MustDo {
        match self {
            Self::Wait(_) => MustDo::Nothing,
            Self::CheckOut { .. } => MustDo::Begin,
            Self::WaitForEvent { .. } | Self::WaitForThread { .. } => MustDo::Assert,
            _ => MustDo::Finish,
        }
    }
}

pub(crate) fn script(_header: &Field, case: &Field) -> Checked<Script> {
    case.object(|file| {
        file.accept(&["description"]);
        pool_script::check_version(file)?;
        let is_integration =
            file.required("style")?.choice(&[("unit", false), ("integration", true)])?;
        if is_integration {
            file.accept(&["runOn"]);
        }
        Ok(Script {
            options: options(file.optional("poolOptions").filter(|options| !options.is_null()))?,
            fail_point: if is_integration {
                file.read("failPoint", FailPoint::read)?
            } else {
                None
            },
            operations: file.required("operations")?.each(operation)?,
            expectations: Expectations::read(file)?,
        })
    })
}

fn options(options: Option<Field>) -> Checked<Arguments> {
    for (name, value) in options.as_ref().map(Field::entries).transpose()?.unwrap_or_default() {
        if name == "backgroundThreadIntervalMS" && value.parse::<i64>()? == 0 {
            return Err(
                value.invalid("cannot be 0; give an interval, or a negative number for no runs")
            );
        }
    }
    Arguments::of(options.as_ref())
}

fn operation(field: &Field) -> Checked<Operation> {
    type Reader = fn(&Object<'_>) -> Checked<Action>;
    const READERS: [(&str, Reader); 9] = [
        ("start", |operation| Ok(Action::Start { target: operation.required("target")? })),
        ("wait", |operation| Ok(Action::Wait(operation.required("ms")?.millis()?))),
        ("waitForThread", |operation| {
            Ok(Action::WaitForThread { target: operation.required("target")? })
        }),
        ("waitForEvent", |operation| {
            Ok(Action::WaitForEvent {
                event: operation.required("event")?.choice(&EventType::NAMES)?,
                count: operation.required("count")?.times()?,
                timeout: operation.read("timeout", Field::millis)?,
            })
        }),
        ("checkOut", |operation| {
            Ok(Action::CheckOut { label: operation.read("label", Field::text)? })
        }),
        ("checkIn", |operation| {
            Ok(Action::CheckIn { connection: operation.required("connection")? })
        }),
        ("clear", |operation| {
            let interrupt = operation.read("interruptInUseConnections", Field::parse)?;
            Ok(Action::Clear { interrupt_in_use_connections: interrupt.unwrap_or(false) })
        }),
        ("close", |_| Ok(Action::Close)),
        ("ready", |_| Ok(Action::Ready)),
    ];
    field.object(|operation| {
        let name = operation.required("name")?;
        let action = name.choice(&READERS)?(operation)?;
        Ok(Operation {
            field: field.clone(),
            name: name.text()?,
            thread: operation.optional("thread"),
            action,
        })
    })
}
