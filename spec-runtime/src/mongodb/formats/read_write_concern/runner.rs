//! Runs a concern case.

use serde_json::Value;

use super::adapter::{Concern, ConcernDriver, UriConcerns};
use super::read::{self, DocumentCase, Kind, Script, UriCase};
use crate::mongodb::fixture::{Checked, Field};
use crate::mongodb::formats::runner::Run;

pub(crate) fn run<D: ConcernDriver>(Run { scope, header, case, .. }: &Run) -> Checked {
    let script = read::script(header, case)?;
    scope.during("making the concern", case, || match &script {
        Script::Uri(case) => from_uri::<D>(case),
        Script::Document(case) => from_options::<D>(case),
    })
}

fn from_uri<D: ConcernDriver>(case: &UriCase) -> Checked {
    let mut warnings = Vec::new();
    match D::parse(case.uri, &mut warnings) {
        Err(error) => case.validity.check::<()>(Err(error)).map(drop)?,
        Ok(UriConcerns { read, write, refusal }) => {
            case.validity.check(refusal.map_or(Ok(()), Err))?;
            check(case.read.as_ref(), read)?;
            check(case.write.as_ref(), write)?;
        }
    }
    case.warning.check(warnings)
}

fn from_options<D: ConcernDriver>(case: &DocumentCase) -> Checked {
    let made = match case.kind {
        Kind::Read => D::read_concern(case.options),
        Kind::Write => D::write_concern(case.options),
    };
    match made {
        Err(error) => case.validity.check::<()>(Err(error)).map(drop),
        Ok(Concern { document, is_server_default, is_acknowledged, refusal }) => {
            case.validity.check(refusal.map_or(Ok(()), Err))?;
            check(case.document.as_ref(), document)?;
            check(case.is_server_default.as_ref(), is_server_default)?;
            check(case.is_acknowledged.as_ref(), is_acknowledged)
        }
    }
}

fn check(expected: Option<&Field>, actual: impl Into<Value>) -> Checked {
    expected.map_or(Ok(()), |expected| expected.equals(actual))
}
