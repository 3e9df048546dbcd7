//! Reads an auth case, in which null means "must be unset".

use crate::fixture::{Checked, Field};
use crate::formats::validity::{Validity, plain_header};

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
