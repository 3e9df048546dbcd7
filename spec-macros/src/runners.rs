//! What a suite on a module adds: MongoDB's formats, and the server that they will run on.

use std::sync::Arc;

use proc_macro2::Span;
use spec_core::TextSet;
use spec_planner::mongodb::Runners;
use spec_planner::mongodb::formats::Format;
use spec_planner::plan::{Formats, Plan};
use syn::Result;

use crate::args::{Args, rules};
use crate::options::lacks_feature;
use crate::package;

/// The features of `spec-runtime` that hold formats, and whether each is on.
const FEATURES: [(&str, bool); 2] =
    [("server", cfg!(feature = "server")), ("unified", cfg!(feature = "unified"))];

/// The runners of the module that has `args`.
pub(crate) fn of(args: &Args) -> Result<Arc<dyn Formats>> {
    Ok(Arc::new(Runners {
        lacks_format_selectors: !cfg!(feature = "format-selectors"),
        lacks_server_support: !cfg!(feature = "server"),
        always_needs_server: args.given("needs_server").is_some(),
        prose: args.given("prose").is_some(),
        observes: args.observes,
        server: package::declared_server(args.pattern.span)?,
        serves_any: package::serves_any(),
        skip_operations: rules(&args.skip_operations),
    }))
}

/// The formats that the tests of `plan` are run as.
pub(crate) fn formats(plan: &Plan) -> Vec<&'static Format> {
    let mut names: Vec<_> = plan.tests.iter().filter_map(|test| test.format.clone()).collect();
    names.dedup();
    TextSet::new(names).as_slice().iter().map(|name| Format::named(name)).collect()
}

/// Fails if `plan` has a format whose feature is off.
pub(crate) fn check_features(plan: &Plan, span: Span) -> Result<()> {
    match formats(plan).into_iter().find(|format| FEATURES.contains(&(format.feature, false))) {
        None => Ok(()),
        Some(Format { name, feature, .. }) => {
            Err(lacks_feature(span, &format!("the `{name}` format"), feature))
        }
    }
}
