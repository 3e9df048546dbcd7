//! `expectLogMessages` and `expectTracingMessages`.

use super::operand::expected_document;
use crate::mongodb::driver::{LogComponent, LogLevel};
use crate::mongodb::fixture::{Checked, Field, Object};
use crate::mongodb::run::Surplus;

/// One element of `expectLogMessages`.
pub(crate) struct ClientMessages {
    pub(crate) client: Field,
    pub(crate) messages: Field,
    pub(crate) ignored: Vec<ExpectedMessage>,
    pub(crate) surplus: Surplus,
}

pub(crate) struct ExpectedMessage {
    pub(crate) level: Field,
    pub(crate) component: Field,
    pub(crate) failure_is_redacted: Option<Field>,
    pub(crate) data: Field,
}

/// One element of `expectTracingMessages`.
pub(crate) struct ClientSpans {
    pub(crate) client: Field,
    pub(crate) spans: ExpectedSpans,
    pub(crate) surplus: Surplus,
}

/// The spans at one level.
pub(crate) struct ExpectedSpans {
    /// Their array, or the span that has none.
    pub(crate) field: Field,
    pub(crate) spans: Vec<ExpectedSpan>,
}

pub(crate) struct ExpectedSpan {
    pub(crate) name: Field,
    pub(crate) attributes: Field,
    pub(crate) nested: ExpectedSpans,
}

impl ClientMessages {
    pub(super) fn read(field: &Field) -> Checked<Self> {
        field.object(|expected| {
            let messages = expected.required("messages")?;
            messages.each(ExpectedMessage::read)?;
            let ignored =
                expected.read("ignoreMessages", |ignored| ignored.each(ExpectedMessage::read))?;
            Ok(Self {
                client: expected.required("client")?.name()?,
                surplus: surplus(expected, "ignoreExtraMessages", &messages)?,
                ignored: ignored.unwrap_or_default(),
                messages,
            })
        })
    }
}

impl ExpectedMessage {
    pub(crate) fn read(field: &Field) -> Checked<Self> {
        field.object(|message| {
            let (level, component) = (message.required("level")?, message.required("component")?);
            level.choice(&LogLevel::NAMED)?;
            component.choice(&LogComponent::NAMED)?;
            let failure_is_redacted =
                message.read("failureIsRedacted", |flag| flag.flag().map(|_| flag.clone()))?;
            Ok(Self {
                level,
                component,
                failure_is_redacted,
                data: expected_document(&message.required("data")?)?,
            })
        })
    }
}

impl ClientSpans {
    pub(super) fn read(field: &Field) -> Checked<Self> {
        field.object(|expected| {
            let spans = ExpectedSpans::read(&expected.required("spans")?)?;
            let surplus = surplus(expected, "ignoreExtraSpans", &spans.field)?;
            Ok(Self { client: expected.required("client")?.name()?, spans, surplus })
        })
    }
}

impl ExpectedSpans {
    fn read(field: &Field) -> Checked<Self> {
        let span = |field: &Field| {
            field.object(|span| {
                let none = || Self { field: field.clone(), spans: Vec::new() };
                Ok(ExpectedSpan {
                    name: span.required("name")?.name()?,
                    attributes: expected_document(&span.required("attributes")?)?,
                    nested: span.read("nested", Self::read)?.unwrap_or_else(none),
                })
            })
        };
        Ok(Self { field: field.clone(), spans: field.one_or_more(span)? })
    }
}

/// Reads `key`, which says whether there may be more than `list` has.
pub(super) fn surplus(expected: &Object<'_>, key: &'static str, list: &Field) -> Checked<Surplus> {
    match expected.read(key, Field::flag)? {
        Some(true) if list.items()?.is_empty() => {
            Err(list.invalid("is empty and anything extra is ignored, so it checks nothing"))
        }
        Some(true) => Ok(Surplus::Allowed),
        Some(false) | None => Ok(Surplus::Forbidden),
    }
}
