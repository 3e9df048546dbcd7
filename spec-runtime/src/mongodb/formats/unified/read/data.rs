//! `initialData` and `outcome`.

use serde_json::{Map, Value};

use super::operand::without_placeholders;
use crate::mongodb::fixture::{Checked, Field, Object};

pub(crate) struct CollectionData {
    pub(crate) field: Field,
    pub(crate) database: &'static str,
    pub(crate) collection: &'static str,
    pub(crate) create_options: Option<&'static Map<String, Value>>,
    /// An array of objects.
    pub(crate) documents: Field,
}

impl CollectionData {
    pub(super) fn initial(field: &Field) -> Checked<Self> {
        let options = |options: &Field| match options
            .entries()?
            .iter()
            .find(|(name, _)| *name == "writeConcern")
        {
            Some((_, concern)) => {
                Err(concern.invalid("cannot be given: set-up always waits for a majority"))
            }
            None => options.map(),
        };
        field.object(|data| {
            Ok(Self {
                create_options: data.read("createOptions", options)?,
                ..Self::read(field, data)?
            })
        })
    }

    pub(super) fn outcome(field: &Field) -> Checked<Self> {
        field.object(|data| Self::read(field, data))
    }

    fn read(field: &Field, data: &Object<'_>) -> Checked<Self> {
        let documents = data.required("documents")?;
        documents.each(Field::map)?;
        Ok(Self {
            field: without_placeholders(field)?,
            database: data.required("databaseName")?.text()?,
            collection: data.required("collectionName")?.text()?,
            create_options: None,
            documents,
        })
    }
}
