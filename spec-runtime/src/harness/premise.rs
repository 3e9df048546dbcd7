//! The variables whose values shaped a suite when it was built.
//!
//! Cargo builds again when one of them changes, but an archive cannot be built again. Its tests would
//! then have the fixtures or the known entries of another cell.

use std::env;

use spec_core::protocol::outcomes::CELL_VARIABLES_VARIABLE;
use spec_core::variables::{ANY_SERVER, DECLARATION_VARIABLE};

/// One such variable.
pub struct Premise {
    /// Its name.
    pub variable: &'static str,
    /// Its value when the suite was built.
    pub built_with: Option<&'static str>,
    /// Says whether the suite still suits the variable.
    pub holds: fn(&Premise) -> bool,
}

impl Premise {
    /// Whether the variable is as it was. To be empty is to be unset.
    pub fn is_unchanged(&self) -> bool {
        env::var(self.variable).unwrap_or_default() == self.built_with.unwrap_or_default()
    }

    /// Whether the variable is as it was, or is not one that the cell sets. A root may well be
    /// elsewhere on the machine that runs an archive.
    pub fn is_not_changed_by_the_cell(&self) -> bool {
        let of_the_cell = env::var(CELL_VARIABLES_VARIABLE).unwrap_or_default();
        self.is_unchanged() || of_the_cell.split('=').all(|name| name != self.variable)
    }
}

/// Says what is wrong, if one of `premises` no longer holds.
pub(super) fn check(premises: &[Premise]) -> Result<(), String> {
    let Some(broken) = premises.iter().find(|own| !(own.holds)(own)) else { return Ok(()) };
    let Premise { variable, built_with, .. } = broken;
    let (then, now) = (built_with.unwrap_or_default(), env::var(variable).unwrap_or_default());
    Err(spec_core::without_secrets(&format!(
        "the suite depends on {variable}, which was {then:?} when it was built and is {now:?} now; build it again. \
         With {DECLARATION_VARIABLE}={ANY_SERVER}, one build serves every server and label"
    )))
}
