//! Keeps out of a cell's report the secrets that its tests and its servers were given.
//!
//! The tests hide their servers' passwords themselves, and know nothing of these others.

use std::cmp::Reverse;
use std::env;

use super::arguments::{Arguments, Role};
use crate::cells::CellPlan;
use crate::report::{Cell, Problem, State, Text};
use crate::system::secrets::{MASK, is_secret, split_off_secret};

/// A shorter value would blot out ordinary words, such as `true` and `false`.
const MIN_LENGTH: usize = 6;

/// Masks the secrets of `plan`, of its `arguments` and of the environment in the failures of `cell`.
pub(super) fn hide_in(cell: &mut Cell, plan: &CellPlan, arguments: &Arguments) {
    let inherited = env::vars_os()
        .filter_map(|(name, value)| name.into_string().ok().zip(value.into_string().ok()));
    let variables = inherited.chain(plan.variables.iter().cloned());
    let variables = variables.filter(|(name, _)| is_secret(name)).map(|(_, value)| value);
    let parameters = plan.servers.iter().flat_map(|own| &own.parameters).map(ToString::to_string);
    let options = arguments.for_cargo(&[Role::Configuration]).into_iter();
    let settings = parameters.chain(options.map(|word| word.to_string_lossy().into_owned()));
    let values = settings.filter_map(|setting| {
        Some(split_off_secret(&setting)?.1.trim_matches([' ', '"', '\'']).to_owned())
    });
    let mut secrets = Vec::from_iter(variables.chain(values).filter(|own| own.len() >= MIN_LENGTH));
    // One secret may be part of another.
    secrets.sort_by_key(|secret| Reverse(secret.len()));
    let hide = |text: &mut Option<Text>| {
        for secret in &secrets {
            if let Some(own) = text.as_mut().filter(|own| own.contains(secret)) {
                *own = Text::of_lines(&own.replace(secret, MASK));
            }
        }
    };
    for test in cell.tests.values_mut() {
        if let State::Reported(result) = &mut test.state {
            [&mut result.cause, &mut result.message].into_iter().for_each(hide);
        }
    }
    let hidden = |mut problem: Problem| {
        hide(&mut problem.detail);
        problem
    };
    cell.incidents = std::mem::take(&mut cell.incidents).into_iter().map(hidden).collect();
}
