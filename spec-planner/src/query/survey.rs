//! Suggests `cases` for a suite's files, some of which may hold one case and others an array of them.

use std::collections::HashSet;

use spec_core::table::CASES_KEY;

use super::hint::{DESCRIPTIONS, likely_selector};
use crate::read::node::Node;

/// What is known of the files that have been looked at, each of which is told apart by an `F`.
pub struct Survey<F>(Vec<Seen<F>>);

struct Seen<F> {
    file: F,
    shape: Shape,
    /// The keys of what would be its cases under `cases = "$"`, but for those that any suite has.
    keys: Vec<String>,
    selector: Option<String>,
}

#[derive(Clone, Copy, PartialEq)]
enum Shape {
    Array,
    Single,
    Listed,
}

/// What to try as the value of `cases`.
#[derive(Debug, PartialEq)]
pub enum Suggestion<F> {
    /// Some files are arrays of cases, and others are each one such case, as these two are.
    Mixed {
        /// The first file that is an array.
        array: F,
        /// The first file that is one case.
        single: F,
    },
    /// The file is one case by default, but seems to hold many where the selector leads.
    ManyInOne(F, String),
    /// The file has `tests`, and seems to have more cases where the selector leads.
    OutsideTests(F, String),
}

impl<F> Default for Survey<F> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<F: Clone> Survey<F> {
    /// Looks at `file`, which holds `document`.
    pub fn add(&mut self, file: F, document: &Node) {
        let selector = likely_selector(document);
        let (shape, cases) = match (document.items(), document.get(CASES_KEY).and_then(Node::items))
        {
            // Any other selector means that the array has groups or commentary.
            (Some(items), _) if matches!(selector.as_deref(), None | Some("$[*]")) => {
                (Shape::Array, items)
            }
            (Some(_), _) => (Shape::Array, &[][..]),
            (None, Some(_)) => (Shape::Listed, &[][..]),
            (None, None) => (Shape::Single, std::slice::from_ref(document)),
        };
        let keys = cases.iter().flat_map(|case| case.entries().unwrap_or_default());
        let keys = keys.filter(|(key, _)| !DESCRIPTIONS.contains(&key.as_str()));
        self.0.push(Seen {
            file,
            shape,
            keys: keys.map(|(key, _)| key.clone()).collect(),
            selector,
        });
    }

    /// One suggestion for all the files that are mixed, and one for each other file that needs it.
    pub fn suggestions(&self) -> Vec<Suggestion<F>> {
        let keys_of = |shape| {
            let files = self.0.iter().filter(|seen| seen.shape == shape);
            files.flat_map(|seen| &seen.keys).collect::<HashSet<_>>()
        };
        let shared = &keys_of(Shape::Array) & &keys_of(Shape::Single);
        let (mixed, others): (Vec<_>, Vec<_>) =
            self.0.iter().partition(|seen| seen.keys.iter().any(|key| shared.contains(key)));
        let first = |shape| Some(mixed.iter().find(|seen| seen.shape == shape)?.file.clone());
        let mixed = first(Shape::Array).zip(first(Shape::Single));
        let own = others.into_iter().filter_map(|seen| {
            let suggest = match seen.shape {
                Shape::Listed => Suggestion::OutsideTests,
                Shape::Array | Shape::Single => Suggestion::ManyInOne,
            };
            Some(suggest(seen.file.clone(), seen.selector.clone()?))
        });
        mixed
            .map(|(array, single)| Suggestion::Mixed { array, single })
            .into_iter()
            .chain(own)
            .collect()
    }
}
