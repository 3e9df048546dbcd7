//! Finds the parts of a compiled-in fixture without splitting the same large collection again.
//!
//! Every case of a file looks into that file. Splitting it anew for each would take time in
//! proportion to the square of its size.

use std::any::{Any, TypeId};
use std::collections::{BTreeMap, HashMap};
use std::sync::{Mutex, OnceLock, PoisonError};

use spec_core::{PathStep, ValuePath};

use super::packed::Json;

type Part = Json<'static>;

/// A collection with fewer bytes than this is quicker to split than to look up.
const LARGE: usize = 2048;

/// Calls `make` once in this process for each `key`, and keeps the result. Keys are made of the
/// addresses of compiled-in data, which is never freed.
pub(crate) fn remembered<T: Send + Sync + 'static>(
    key: [usize; 3],
    make: impl FnOnce() -> T,
) -> &'static T {
    type Memory = BTreeMap<(TypeId, [usize; 3]), &'static (dyn Any + Send + Sync)>;
    static MEMORY: Mutex<Memory> = Mutex::new(BTreeMap::new());
    let (key, memory) =
        ((TypeId::of::<T>(), key), || MEMORY.lock().unwrap_or_else(PoisonError::into_inner));
    let found = memory().get(&key).copied();
    let kept = found.unwrap_or_else(|| {
        // The lock is not held meanwhile, since `make` may ask for something else.
        let made = make();
        *memory().entry(key).or_insert_with(|| Box::leak(Box::new(made)))
    });
    kept.downcast_ref().expect("the key holds the type")
}

/// The children of a large collection.
struct Outline {
    children: Vec<(PathStep, Part)>,
    by_key: OnceLock<HashMap<String, Part>>,
    /// For each child, how many values its earlier siblings hold.
    values_before: OnceLock<Vec<usize>>,
}

impl Part {
    fn outline(self) -> Option<&'static Outline> {
        let split = || Outline {
            children: self.children(),
            by_key: OnceLock::new(),
            values_before: OnceLock::new(),
        };
        (self.0.len() >= LARGE).then(|| remembered([self.address(), self.0.len(), 0], split))
    }

    pub(crate) fn child(self, step: &PathStep) -> Option<Self> {
        let Some(Outline { children, by_key, .. }) = self.outline() else {
            return self
                .children()
                .into_iter()
                .find(|(own, _)| own == step)
                .map(|(_, child)| child);
        };
        let keyed = |(step, child): &(PathStep, Self)| match step {
            PathStep::Key(key) => Some((key.clone(), *child)),
            PathStep::Index(_) => None,
        };
        match step {
            PathStep::Key(key) => {
                by_key.get_or_init(|| children.iter().filter_map(keyed).collect()).get(key).copied()
            }
            PathStep::Index(index) => {
                children.get(*index).filter(|_| self.is_array()).map(|(_, child)| *child)
            }
        }
    }

    pub(crate) fn at(self, steps: &[PathStep]) -> Option<Self> {
        steps.iter().try_fold(self, Self::child)
    }

    /// The child that encloses `inner`, with its number and the step to it.
    fn child_around(self, inner: Self) -> Option<(usize, PathStep, Self)> {
        let search = |children: &[(PathStep, Self)]| {
            let index = children
                .partition_point(|(_, child)| child.address() <= inner.address())
                .checked_sub(1)?;
            let (step, child) = &children[index];
            child.encloses(inner).then(|| (index, step.clone(), *child))
        };
        if self.address() == inner.address() {
            return None;
        }
        self.outline().map_or_else(|| search(&self.children()), |outline| search(&outline.children))
    }

    /// Each step on the way down to `inner`, with the value that it is taken from.
    pub(crate) fn way_to(self, inner: Self) -> Vec<(Self, PathStep)> {
        let (mut outer, mut way) = (self, Vec::new());
        while let Some((_, step, child)) = outer.child_around(inner) {
            way.push((std::mem::replace(&mut outer, child), step));
        }
        way
    }

    pub(crate) fn path_to(self, inner: Self) -> ValuePath {
        ValuePath::default()
            .join(&self.way_to(inner).into_iter().map(|(_, step)| step).collect::<Vec<_>>())
    }

    /// How many values of this one open before `inner` does.
    pub(crate) fn values_before(self, inner: Self) -> usize {
        let Some((index, _, child)) = self.child_around(inner) else { return 0 };
        let running_totals = |children: &[(PathStep, Self)]| -> Vec<usize> {
            let mut total = 0;
            children
                .iter()
                .map(|(_, child)| {
                    let after = total + child.count_values();
                    std::mem::replace(&mut total, after)
                })
                .collect()
        };
        let in_siblings = match self.outline() {
            Some(outline) => {
                outline.values_before.get_or_init(|| running_totals(&outline.children))[index]
            }
            None => running_totals(&self.children())[index],
        };
        1 + in_siblings + child.values_before(inner)
    }

    fn count_values(self) -> usize {
        1 + self.children().iter().map(|(_, child)| child.count_values()).sum::<usize>()
    }
}
