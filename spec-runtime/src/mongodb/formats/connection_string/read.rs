//! Reads a connection string case, in which null asserts nothing.

use crate::mongodb::fixture::{Checked, Field};
use crate::mongodb::formats::validity::{Validity, Warning, plain_header};

pub(crate) struct Script {
    pub(super) uri: &'static str,
    pub(super) validity: Validity,
    pub(super) warning: Warning,
    pub(super) hosts: Option<(Field, Vec<ExpectedHost>)>,
    pub(super) auth: ExpectedAuth,
    pub(super) options: Vec<(&'static str, Field)>,
}

pub(super) struct ExpectedHost {
    pub(super) kind: Option<Field>,
    pub(super) name: Field,
    pub(super) port: Option<Field>,
}

#[derive(Default)]
pub(super) struct ExpectedAuth {
    pub(super) username: Option<Field>,
    pub(super) password: Option<Field>,
    pub(super) database: Option<Field>,
}

pub(crate) fn script(header: &Field, case: &Field) -> Checked<Script> {
    plain_header(header)?;
    case.object(|case| {
        case.accept(&["description"]);
        let validity = Validity::read(case)?;
        for key in ["hosts", "auth", "options"] {
            validity.needed_for(case.optional(key).as_ref())?;
        }
        Ok(Script {
            uri: case.required("uri")?.text()?,
            validity,
            warning: Warning::read(case)?,
            hosts: case.unless_null("hosts", |hosts| Ok((hosts.clone(), hosts.each(host)?)))?,
            auth: case.unless_null("auth", auth)?.unwrap_or_default(),
            options: case.unless_null("options", Field::entries)?.unwrap_or_default(),
        })
    })
}

fn host(field: &Field) -> Checked<ExpectedHost> {
    field.object(|host| {
        Ok(ExpectedHost {
            kind: host.unless_null("type", Field::name)?,
            name: host.required("host")?.name()?,
            port: host.unless_null("port", |port| Ok(port.clone()))?,
        })
    })
}

fn auth(field: &Field) -> Checked<ExpectedAuth> {
    field.object(|auth| {
        Ok(ExpectedAuth {
            username: auth.unless_null("username", Field::name)?,
            password: auth.unless_null("password", Field::name)?,
            database: auth.unless_null("db", Field::name)?,
        })
    })
}
