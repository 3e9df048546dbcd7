//! Sorting by text, compiled once.
//!
//! Each use of the standard sort or of a `BTreeSet` with another type compiles some 4,000 lines of
//! LLVM's code anew. Users wait for that on every cold build, so the default build sorts only here.

/// `items` in the order of their `key`. Items with equal keys keep their order.
pub fn sorted_by_text<T>(items: Vec<T>, key: fn(&T) -> &str) -> Vec<T> {
    let (mut keys, mut slots) = (Vec::with_capacity(items.len()), Vec::with_capacity(items.len()));
    for item in &items {
        keys.push((key(item), keys.len()));
    }
    let order = order_of(keys);
    for item in items {
        slots.push(Some(item));
    }
    let mut sorted = Vec::with_capacity(slots.len());
    for index in order {
        sorted.push(slots[index].take().expect("each index comes once"));
    }
    sorted
}

fn order_of(mut keys: Vec<(&str, usize)>) -> Vec<usize> {
    keys.sort_unstable();
    keys.iter().map(|(_, index)| *index).collect()
}

/// Distinct texts, in order.
#[derive(Debug, Default)]
pub struct TextSet(Vec<String>);

impl TextSet {
    /// The set of `texts`.
    pub fn new(texts: Vec<String>) -> Self {
        let mut texts = sorted_by_text(texts, String::as_str);
        texts.dedup();
        Self(texts)
    }

    /// The texts.
    pub fn as_slice(&self) -> &[String] {
        &self.0
    }

    /// The index of `text` in [`as_slice`](Self::as_slice).
    pub fn index_of(&self, text: &str) -> Option<usize> {
        self.0.binary_search_by(|own| own.as_str().cmp(text)).ok()
    }

    /// Whether `text` is in the set.
    pub fn contains(&self, text: &str) -> bool {
        self.index_of(text).is_some()
    }
}
