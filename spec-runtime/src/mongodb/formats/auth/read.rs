//! Reads an auth case, in which null means "must be unset".

use serde_json::Value;

use crate::mongodb::fixture::{Checked, Field};
use crate::mongodb::formats::validity::{Validity, plain_header};

pub(crate) struct Script {
    pub(super) uri: &'static str,
    pub(super) validity: Validity,
    pub(super) credential: Option<Field>,
}

pub(crate) fn script(header: &Field, case: &Field) -> Checked<Script> {
    plain_header(header)?;
    case.object(|case| {
        case.accept(&["description"]);
        let validity = Validity::read(case)?;
        if let Some(old) = ["auth", "options"]
            .into_iter()
            .find_map(|key| case.unless_null(key, Field::document).ok()?)
        {
            return Err(old
                .invalid("is in the dialect of auth files from before 2019, which has no runner")
                .note("use a later revision, whose cases have a `credential`"));
        }
        // An invalid case of that dialect asserts nothing more than one of today's.
        if !validity.is_valid {
            case.read("hosts", |hosts| hosts.equals(Value::Null))?;
            case.unless_null("warning", |warning| warning.equals(false))?;
        }
        validity.needed_for(case.unless_null("credential", credential)?.as_ref())?;
        Ok(Script {
            uri: case.required("uri")?.text()?,
            validity,
            credential: case.optional("credential"),
        })
    })
}

fn credential(field: &Field) -> Checked<Field> {
    field.object(|credential| {
        for key in ["username", "password", "source", "mechanism"] {
            credential.unless_null(key, Field::text)?;
        }
        credential.unless_null("mechanism_properties", Field::map)?;
        Ok(field.clone())
    })
}
