//! The driver's OpenTelemetry spans. Each client has a provider of its own.

use std::time::Duration;

use mongodb::otel::OpentelemetryOptions;
use opentelemetry::{Context, KeyValue, SpanId, Value as Attribute};
use opentelemetry_sdk::error::OTelSdkResult;
use opentelemetry_sdk::trace::{SdkTracerProvider, Span, SpanData, SpanProcessor};
use serde_json::Value;
use spec_runtime::{ClientSetup, Event, Events};

/// Long enough that no fixture's command is cut short.
pub(crate) const MAX_DOCUMENT_LENGTH: usize = 10_000;

pub(crate) fn options(setup: &ClientSetup) -> OpentelemetryOptions {
    OpentelemetryOptions::builder()
        .enabled(true)
        .query_text_max_length(setup.telemetry.command_payload.then_some(MAX_DOCUMENT_LENGTH))
        .tracer_provider(
            SdkTracerProvider::builder()
                .with_span_processor(Recorder(setup.events.clone()))
                .build(),
        )
        .build()
}

#[derive(Debug)]
struct Recorder(Events);

impl SpanProcessor for Recorder {
    fn on_start(&self, _: &mut Span, _: &Context) {}

    fn on_end(&self, span: SpanData) {
        let id = |id: SpanId| u64::from_be_bytes(id.to_bytes());
        let parent = (span.parent_span_id != SpanId::INVALID).then(|| id(span.parent_span_id));
        let attributes = span.attributes.into_iter().map(attribute).collect();
        self.0.record(Event::span(&span.name, id(span.span_context.span_id()), parent, attributes));
    }

    fn force_flush(&self) -> OTelSdkResult {
        Ok(())
    }

    fn shutdown_with_timeout(&self, _: Duration) -> OTelSdkResult {
        Ok(())
    }
}

fn attribute(KeyValue { key, value, .. }: KeyValue) -> (String, Value) {
    let value = match value {
        Attribute::Bool(truth) => truth.into(),
        Attribute::I64(number) => crate::results::extended(number),
        Attribute::F64(number) => number.into(),
        // An attribute cannot be a document, so the driver gives this one as JSON.
        text if key.as_str() == "db.mongodb.lsid" => {
            serde_json::from_str(&text.as_str()).unwrap_or_else(|_| text.to_string().into())
        }
        other => other.to_string().into(),
    };
    (key.to_string(), value)
}
