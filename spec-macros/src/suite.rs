//! Loads the fixtures that the arguments name, and checks the arguments against them.

use std::env;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use proc_macro2::{Span, TokenStream};
use quote::quote;
use spec_core::files::beside::Beside;
use spec_core::files::find::{self, Found, Syntax};
use spec_core::files::{root, unmatched};
use spec_core::suggest;
use spec_core::variables::update;
use spec_planner::plan::{self, Cases, FixturePlan, Formats, Plan, Settings};
use spec_planner::read::ReadError;
use syn::{Error, Result};

use crate::args::{Args, rules};
use crate::item::{Item, Role};
use crate::known::{AppliedKnown, UnappliedKnown};
use crate::options::Spanned;
use crate::package::{self, Located, Package};

/// A validated suite.
pub(crate) struct PlannedSuite {
    pub(crate) args: Args,
    pub(crate) package: Package,
    pub(crate) root: Located,
    /// The fixtures, and then the files beside them.
    pub(crate) files: Vec<Found>,
    pub(crate) plan: Plan,
    pub(crate) known: Option<AppliedKnown>,
    /// The path of `spec-runtime` in the user's crate.
    runtime: TokenStream,
}

impl PlannedSuite {
    pub(crate) fn load(
        mut args: Args,
        item: &Item,
        package: Package,
        known: Option<UnappliedKnown>,
    ) -> Result<Self> {
        check_options_suit_item(&args, item)?;
        let pattern_span = args.pattern.span;
        let at_pattern = |message: String| Error::new(pattern_span, message);
        let mut root = package.root(args.root.as_ref())?;

        let mut files = find::settle_brackets(&root.path, &mut args.pattern.value)
            .and_then(|()| find::suite(&root.path, &args.pattern.value, &args.excludes, args.read))
            .map_err(|cause| at_pattern(cause.to_string()))?;
        let templates: Vec<_> =
            args.beside.iter().map(|(_, template)| template.value.clone()).collect();
        let beside = Beside::find(&root.path, &args.pattern.value, &mut files, &templates);
        if files.is_empty() {
            let pattern = &args.pattern.value;
            return Err(at_pattern(unmatched::no_files(
                &root.path,
                &root.shown,
                pattern,
                args.read,
            )));
        }
        for (_, (_, unused)) in
            args.beside.iter().enumerate().filter(|(index, _)| !beside.is_used(*index))
        {
            // A new suite has no expected files yet, until `SPEC_UPDATE` writes them.
            if update::is_asked() {
                root.variables.push(update::VARIABLE.to_owned());
                continue;
            }
            let (fixture, tried) =
                (&files[0].path, unused.value.path_for(&args.pattern.value, &files[0].path));
            let message = format!(
                "no fixture has such a file: for {fixture:?} it would be {tried:?}. A path starts from the fixture's folder, or \
                 from the root if it has wildcards; correct it, or set SPEC_UPDATE=1 to have `Case::check_beside` write the files"
            );
            return Err(Error::new(unused.span, message));
        }
        let load = |files: &[Found], settings: &Settings, kind| {
            plan::load(files, settings, Some(&cache_file(&args, item, &root, kind)))
        };
        #[cfg(feature = "runners")]
        let formats = item.is_module().then(|| crate::runners::of(&args)).transpose()?;
        #[cfg(not(feature = "runners"))]
        let formats = None;
        let settings = settings(&args, formats);
        let fixtures =
            all_read(&files, load(&files, &settings, "plans"), &root, args.pattern.span)?;
        let mut plan = Plan::new(fixtures, args.pattern.value.fixed_prefix(), &settings);
        let whole_files = Settings { cases: Cases::WholeFiles, ..Settings::default() };
        let loaded = load(&beside.files, &whole_files, "beside").into_iter().zip(&beside.files);
        let loaded =
            loaded.map(|(loaded, file)| loaded.or_else(|error| plan::as_beside(file, error)));
        plan.beside = all_read(&beside.files, loaded.collect(), &root, args.pattern.span)?;
        plan.links = beside.links;
        files.extend(beside.files);
        check_plan(&plan, &args)?;
        let known = known.map(|known| known.apply(item, &mut plan)).transpose()?;
        #[cfg(feature = "runners")]
        crate::runners::check_features(&plan, args.pattern.span)?;
        let runtime = package.runtime_path(args.runtime.as_ref());
        Ok(Self { args, package, root, files, plan, known, runtime })
    }

    /// Whether the tests are built for any server, and have something to settle when they run.
    pub(crate) fn asks_its_cell(&self) -> bool {
        let needs_server =
            self.plan.tests.iter().any(|test| test.assessment.requirements.is_some());
        let has_conditions =
            self.known.as_ref().is_some_and(|own| own.depends_on_server || own.depends_on_label);
        package::serves_any() && (needs_server || has_conditions)
    }

    /// The path of the runtime's module for generated code.
    pub(crate) fn private(&self) -> TokenStream {
        let runtime = &self.runtime;
        quote!(#runtime::__private)
    }
}

fn check_options_suit_item(args: &Args, item: &Item) -> Result<()> {
    if item.is_module() && !cfg!(feature = "runners") {
        let message =
            "a suite on a module needs the runners; turn on the default features of spec-runtime";
        return Err(Error::new(item.name.span(), message));
    }
    let (foreign, remedy): (&[&str], _) = if item.is_module() {
        (
            &["cases", "per_file", "name", "strict", "read", "split", "beside"],
            "is for functions: on a module, the format decides what a case is",
        )
    } else {
        (
            &["skip_operations", "observes", "needs_server", "prose"],
            "is for modules: on a function, no format is recognised",
        )
    };
    if let Some(option) = foreign.iter().find_map(|name| args.given(name)) {
        return Err(Error::new(option.span(), format!("`{option}` {remedy}; remove it")));
    }
    let needs_parsing = ["cases", "name", "skip_where"].iter().find_map(|name| args.given(name));
    if let Some(option) = needs_parsing.filter(|_| args.read == Some(Syntax::Bytes)) {
        return Err(Error::new(
            option.span(),
            format!(
                "`{option}` looks into files, and `read = \"bytes\"` does not parse them; remove one"
            ),
        ));
    }
    if let (Some(option), Some(_)) = (args.given("per_file"), &args.cases) {
        return Err(Error::new(option.span(), "`per_file` contradicts `cases`; remove one"));
    }
    match (item.attributes(Role::ShouldPanic).next(), args.given("expect_fail")) {
        (Some(attribute), Some(_)) => Err(Error::new(
            attribute.span,
            "`#[should_panic]` contradicts `expect_fail`; remove one",
        )),
        _ => Ok(()),
    }
}

fn settings(args: &Args, formats: Option<Arc<dyn Formats>>) -> Settings {
    let cases = match (&args.cases, args.given("per_file")) {
        (Some(cases), _) => cases.value.clone(),
        (None, Some(_)) => Cases::WholeFiles,
        (None, None) => Cases::usual_for(args.read),
    };
    Settings {
        formats,
        read: args.read,
        #[cfg(feature = "text")]
        split: args.split.clone(),
        skip_where: args
            .skip_where
            .iter()
            .map(|(filter, reason)| (filter.value.clone(), reason.clone()))
            .collect(),
        cases,
        template: args.name.as_ref().map(|name| name.value.clone()),
        skip: rules(&args.skip),
        expect_fail: rules(&args.expect_fail),
    }
}

/// Two suites that share a file are only slower.
fn cache_file(args: &Args, item: &Item, root: &Located, kind: &str) -> PathBuf {
    let suite = (
        env::var_os("CARGO_CRATE_NAME"),
        item.name.to_string(),
        &root.path,
        args.pattern.value.as_str(),
    );
    let name = BuildHasherDefault::<DefaultHasher>::new().hash_one(suite);
    Path::new(plan::CACHE_FOLDER).join(format!("{kind}-{name:016x}"))
}

/// The plans of `files`, or else an error for each file that cannot be read.
fn all_read(
    files: &[Found],
    loaded: Vec<std::result::Result<FixturePlan, ReadError>>,
    root: &Located,
    span: Span,
) -> Result<Vec<FixturePlan>> {
    let mut fixtures = Vec::with_capacity(files.len());
    let mut errors: Option<Error> = None;
    for (file, result) in files.iter().zip(loaded) {
        match result.map_err(|error| {
            Error::new(span, format!("{}:{error}", root::shown_file(&root.shown, &file.path)))
        }) {
            Ok(fixture) => fixtures.push(fixture),
            Err(error) => match &mut errors {
                Some(errors) => errors.combine(error),
                None => errors = Some(error),
            },
        }
    }
    errors.map_or(Ok(fixtures), Err)
}

fn check_plan(plan: &Plan, args: &Args) -> Result<()> {
    if let Some(option) =
        args.given("split").filter(|_| plan.fixtures.iter().all(FixturePlan::is_empty_array))
    {
        let message = "the expression matches nothing in any file, or nothing with a named group; correct it. `^` and `$` match at each line only after `(?m)`, and `.` matches a line end only after `(?s)`";
        return Err(Error::new(option.span(), message));
    }
    match &args.cases {
        Some(Spanned { value: Cases::Under(key), span })
            if plan.fixtures.iter().all(|fixture| !fixture.has_case_list) =>
        {
            let message = match key.as_str() {
                plan::TOP_ARRAY => {
                    "no file is an array; remove `cases`, or use `per_file`".to_owned()
                }
                _ => format!(
                    "no file has a top-level array {key:?}; correct the key, or use `per_file`"
                ),
            };
            return Err(Error::new(*span, message));
        }
        Some(Spanned { value: Cases::Selected(_), span }) if plan.tests.is_empty() => {
            return Err(Error::new(
                *span,
                "this selects nothing in any file; `cargo spec check` can suggest a selector",
            ));
        }
        _ => {}
    }
    let fits_nothing =
        !plan.tests.is_empty() && !plan.fixtures.iter().any(|fixture| fixture.fits_template);
    if let Some(name) = args.name.as_ref().filter(|_| fits_nothing) {
        let has_dots = name.value.keys().any(|key| key.steps().len() > 1);
        let advice =
            if has_dots { r#". One key that has a dot is written `{["a.b"]}`"# } else { "" };
        let message =
            format!("no case has any of these keys; correct them, or remove `name`{advice}");
        return Err(Error::new(name.span, message));
    }
    if plan.tests.is_empty() {
        return Err(Error::new(
            args.pattern.span,
            "the files hold no cases; add one, or use another pattern",
        ));
    }
    if let Some((_, (unused, _))) =
        args.skip_where.iter().enumerate().find(|(index, _)| !plan.uses_filter(*index))
    {
        return Err(Error::new(
            unused.span,
            "this filter holds for no case; correct it, or remove it",
        ));
    }
    let names: Vec<&str> = plan.tests.iter().map(|test| test.name.as_str()).collect();
    let mut rules = args.skip.iter().chain(&args.expect_fail);
    match rules.find(|rule| !names.iter().any(|name| rule.value.applies_to(name))) {
        None => Ok(()),
        Some(rule) => {
            let pattern = rule.value.pattern.as_str();
            let choices = suggest::choices(pattern, &names);
            Err(Error::new(
                rule.span,
                format!("{pattern:?} matches no case; remove it, or name a test: {choices}"),
            ))
        }
    }
}
