//! Builds an object from its entries: refuses duplicate keys and applies YAML merge keys.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use super::error::ReadError;
use crate::{Kind, Node};

/// Up to this many keys, comparing every pair is faster than hashing.
const SMALL: usize = 12;

#[derive(Default)]
pub(super) struct ObjectBuilder {
    entries: Vec<(String, Node)>,
    /// Each `<<` value, with the number of entries written before it.
    merges: Vec<(usize, Node)>,
}

impl ObjectBuilder {
    pub(super) fn insert(&mut self, key: String, value: Node) {
        self.entries.push((key, value));
    }

    pub(super) fn merge(&mut self, source: Node) {
        self.merges.push((self.entries.len(), source));
    }

    /// A key that is given twice becomes a flaw, which sets `has_flaws`.
    pub(super) fn finish(mut self, has_flaws: &mut bool) -> Result<Kind, ReadError> {
        if let Some((first, second)) = self.duplicate() {
            let ((key, written), (_, again)) = (&self.entries[first], &self.entries[second]);
            let message = format!(
                "duplicate key {key:?}, first written on line {}; remove one",
                written.position.line
            );
            self.entries[first].1.kind = Kind::flaw(again.position, message);
            // One flaw is enough, so any other repeats are only dropped.
            self.drop_repeats();
            *has_flaws = true;
        }
        let entries = if self.merges.is_empty() { self.entries } else { self.merged()? };
        Ok(Kind::Object(Arc::new(entries)))
    }

    /// Keeps the first entry for each key, and each merge in its place among those.
    fn drop_repeats(&mut self) {
        let (mut seen, mut kept_before) = (HashSet::new(), vec![0]);
        self.entries.retain(|(key, _)| {
            let is_first = seen.insert(key.clone());
            kept_before.push(seen.len());
            is_first
        });
        self.merges.iter_mut().for_each(|(before, _)| *before = kept_before[*before]);
    }

    fn duplicate(&self) -> Option<(usize, usize)> {
        let entries = self.entries.as_slice();
        if entries.len() <= SMALL {
            return (1..entries.len()).find_map(|second| {
                let key = &entries[second].0;
                Some((entries[..second].iter().position(|(other, _)| other == key)?, second))
            });
        }
        let mut seen = HashMap::with_capacity(entries.len());
        entries
            .iter()
            .enumerate()
            .find_map(|(second, (key, _))| Some((seen.insert(key.as_str(), second)?, second)))
    }

    /// A key keeps the place where it first appears. A written value beats a merged one, and an
    /// earlier merge beats a later one.
    fn merged(&self) -> Result<Vec<(String, Node)>, ReadError> {
        let mut merged: Vec<(String, Node)> = Vec::new();
        let mut places: HashMap<String, usize> = HashMap::new();
        let mut add = |entries: &[(String, Node)], overrides: bool| {
            for (key, value) in entries {
                match places.get(key) {
                    Some(&place) if overrides => merged[place].1 = value.clone(),
                    Some(_) => {}
                    None => {
                        places.insert(key.clone(), merged.len());
                        merged.push((key.clone(), value.clone()));
                    }
                }
            }
        };
        let mut written = 0;
        for (before, source) in &self.merges {
            add(&self.entries[written..*before], true);
            written = *before;
            for mapping in source.items().unwrap_or(std::slice::from_ref(source)) {
                let message = "`<<` merges only mappings; give it a mapping or a list of them";
                add(
                    mapping.entries().ok_or_else(|| ReadError::new(mapping.position, message))?,
                    false,
                );
            }
        }
        add(&self.entries[written..], true);
        Ok(merged)
    }
}
