//! The text that a case is named from, such as `{id} {comment}`.

use spec_core::ValuePath;

use super::error::TemplateError;
use crate::read::node::{Kind, Node};

/// A template, in which `{key}` and `{a.b[0]}` stand for a case's values.
#[derive(Clone, Debug)]
pub struct Template {
    /// Each placeholder, with the text before it.
    parts: Vec<(String, ValuePath)>,
    end: String,
}

impl Template {
    /// Reads a template, or says what is wrong with it.
    pub fn new(text: &str) -> Result<Self, TemplateError> {
        let (mut parts, mut rest) = (Vec::new(), text);
        while let Some((before, after)) = rest.split_once('{') {
            let (key, tail) = after.split_once('}').ok_or(TemplateError::UnclosedBrace)?;
            if key.trim().is_empty() || key.contains('{') {
                return Err(TemplateError::NotOneKey);
            }
            parts.push((
                before.to_owned(),
                key.trim().parse().map_err(|cause| TemplateError::Key { cause })?,
            ));
            rest = tail;
        }
        if rest.contains('}') || parts.iter().any(|(before, _)| before.contains('}')) {
            return Err(TemplateError::UnopenedBrace);
        }
        if parts.is_empty() {
            return Err(TemplateError::NoKey);
        }
        Ok(Self { parts, end: rest.to_owned() })
    }

    /// The values that it names a case by.
    pub fn keys(&self) -> impl Iterator<Item = &ValuePath> {
        self.parts.iter().map(|(_, key)| key)
    }

    /// The text for `case`, unless it has none of the keys.
    pub(crate) fn fill(&self, case: &Node) -> Option<String> {
        let (mut text, mut has_any) = (String::new(), false);
        for (before, key) in &self.parts {
            text += before;
            if let Some(value) = case.at(key).filter(|value| !matches!(value.kind, Kind::Flaw(_))) {
                text += &value.to_plain();
                has_any = true;
            }
        }
        has_any.then(|| text + &self.end)
    }
}
