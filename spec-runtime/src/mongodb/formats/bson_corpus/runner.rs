//! Runs a corpus case.

use super::adapter::CorpusDriver;
use super::json::Text;
use super::read::{self, Input, Pair, Refused, Script, Valid};
use crate::mongodb::driver::Error;
use crate::mongodb::fixture::{Checked, Field, Kind};
use crate::mongodb::formats::bytes::Bytes;
use crate::mongodb::formats::runner::Run;

pub(crate) fn run<D: CorpusDriver>(Run { scope, header, case, .. }: &Run) -> Checked {
    let script = read::script(header, case)?;
    scope.during("converting", case, || match &script {
        Script::Valid(valid) => round_trips::<D>(valid),
        Script::Refused(refused) => refusal::<D>(refused),
    })
}

fn refusal<D: CorpusDriver>(Refused { field, input }: &Refused) -> Checked {
    let outcome = match input {
        Input::Bson(bytes) => D::decode(bytes).map(drop),
        // Some libraries find the fault only when they write what they have read.
        Input::Json(text) => {
            D::parse_json(text).and_then(|document| D::encode(&document)).map(drop)
        }
        Input::Decimal(text) => D::parse_decimal(text),
    };
    match outcome {
        Ok(()) => Err(field.fail(Kind::NoError, "is invalid, but the driver accepted it")),
        Err(error) => error.raised_by(field).map(drop),
    }
}

fn round_trips<D: CorpusDriver>(valid: &Valid) -> Checked {
    let Pair { bson, json } = &valid.canonical;
    let decoded = both_ways::<D>(&valid.canonical, valid.is_lossy)?;
    if let Some(relaxed) = &valid.relaxed {
        decoded.writes(D::relaxed_json, |text| relaxed.check(&text))?;
        Read::<D>::json(relaxed)?.writes(D::relaxed_json, |text| relaxed.check(&text))?;
    }
    if let Some(degenerate) = &valid.degenerate_bson {
        Read::<D>::bson(degenerate)?.writes(D::encode, |bytes| bson.check(&bytes))?;
    }
    if let Some(degenerate) = &valid.degenerate_json {
        Read::<D>::json(degenerate)?.is(json, (!valid.is_lossy).then_some(bson))?;
    }
    // Without this, refusing every decimal would pass for finding the faults in the invalid ones.
    for text in [json].into_iter().chain(&valid.degenerate_json) {
        text.decimal()
            .map_or(Ok(()), D::parse_decimal)
            .map_err(|error| error.unexpected(&text.field))?;
    }
    valid.converted.iter().try_for_each(|pair| both_ways::<D>(pair, valid.is_lossy).map(drop))
}

/// Checks that each of a pair gives both, and returns the decoded BSON.
fn both_ways<D: CorpusDriver>(Pair { bson, json }: &Pair, is_lossy: bool) -> Checked<Read<'_, D>> {
    let decoded = Read::bson(bson)?;
    decoded.is(json, Some(bson))?;
    Read::<D>::json(json)?.is(json, (!is_lossy).then_some(bson))?;
    Ok(decoded)
}

/// A document, and the field that the driver read it from.
struct Read<'a, D: CorpusDriver> {
    document: D::Document,
    input: &'a Field,
}

impl<'a, D: CorpusDriver> Read<'a, D> {
    fn bson(Bytes { field, bytes }: &'a Bytes) -> Checked<Self> {
        Ok(Self {
            document: D::decode(bytes).map_err(|error| error.unexpected(field))?,
            input: field,
        })
    }

    fn json(Text { field, text, .. }: &'a Text) -> Checked<Self> {
        Ok(Self {
            document: D::parse_json(text).map_err(|error| error.unexpected(field))?,
            input: field,
        })
    }

    fn is(&self, json: &Text, bson: Option<&Bytes>) -> Checked {
        if let Some(bson) = bson {
            self.writes(D::encode, |bytes| bson.check(&bytes))?;
        }
        self.writes(D::canonical_json, |text| json.check(&text))
    }

    fn writes<T>(
        &self,
        write: fn(&D::Document) -> Result<T, Error>,
        check: impl FnOnce(T) -> Checked,
    ) -> Checked {
        let written = write(&self.document).map_err(|error| error.unexpected(self.input))?;
        check(written).map_err(|failure| failure.caused_by(self.input))
    }
}
