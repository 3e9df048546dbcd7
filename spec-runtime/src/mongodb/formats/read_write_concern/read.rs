//! Reads a concern case, in which null asserts nothing.

use serde_json::{Map, Value};

use crate::mongodb::fixture::{Checked, Field, Object};
use crate::mongodb::formats::validity::{Validity, Warning, plain_header};

pub(crate) enum Script {
    Uri(UriCase),
    Document(DocumentCase),
}

pub(crate) struct UriCase {
    pub(super) uri: &'static str,
    pub(super) validity: Validity,
    pub(super) warning: Warning,
    pub(super) read: Option<Field>,
    pub(super) write: Option<Field>,
}

pub(crate) struct DocumentCase {
    pub(super) kind: Kind,
    pub(super) options: &'static Map<String, Value>,
    pub(super) validity: Validity,
    pub(super) document: Option<Field>,
    pub(super) is_server_default: Option<Field>,
    pub(super) is_acknowledged: Option<Field>,
}

pub(super) enum Kind {
    Read,
    Write,
}

pub(crate) fn script(header: &Field, case: &Field) -> Checked<Script> {
    plain_header(header)?;
    case.object(|keys| {
        keys.accept(&["description"]);
        let validity = Validity::read(keys)?;
        let Some(uri) = keys.read("uri", Field::text)? else {
            return document_case(keys, validity, case.value.get("readConcern").is_some());
        };
        Ok(Script::Uri(UriCase {
            uri,
            validity,
            warning: Warning::read(keys)?,
            read: keys.unless_null("readConcern", Field::document)?,
            write: keys.unless_null("writeConcern", Field::document)?,
        }))
    })
}

fn document_case(case: &Object<'_>, validity: Validity, is_read: bool) -> Checked<Script> {
    let (kind, options, document) = match is_read {
        true => (Kind::Read, "readConcern", "readConcernDocument"),
        false => (Kind::Write, "writeConcern", "writeConcernDocument"),
    };
    let flag = |key| case.unless_null(key, |field| field.flag().map(|_| field.clone()));
    Ok(Script::Document(DocumentCase {
        kind,
        options: case.required(options)?.map()?,
        validity,
        document: case.unless_null(document, Field::document)?,
        is_server_default: flag("isServerDefault")?,
        is_acknowledged: flag("isAcknowledged")?,
    }))
}
