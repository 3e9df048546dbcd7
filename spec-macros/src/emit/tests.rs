//! A suite's `#[test]` functions, in their modules.

use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::quote;
use spec_core::table::{self, STALENESS_TEST};
use spec_planner::plan::Test;

use super::data;
use crate::item::{Item, Role};
use crate::suite::PlannedSuite;

/// All that goes in the suite's module. `run` runs the test whose number is in `index`, `check` is
/// the body of `suite_is_current`, and `test` is how that module can name the built-in attribute.
pub(super) fn emit(
    suite: &PlannedSuite,
    item: &Item,
    [run, check]: [TokenStream; 2],
    test: &TokenStream,
) -> TokenStream {
    let writer = Writer { item, span: suite.args.pattern.span.resolved_at(Span::call_site()) };
    let pending: Vec<_> = suite
        .plan
        .tests
        .iter()
        .enumerate()
        .map(|(index, test)| Pending { index, test, rest: &test.name })
        .collect();
    let tests = writer.tests(&pending, test, &quote!(__spec_run));
    let (data, staleness) = (data::emit(suite, item), Ident::new(STALENESS_TEST, writer.span));
    let private = suite.private();
    let at_start = (suite.asks_its_cell())
        .then(|| quote!(#private::at_start!(#private::offer_choice(&__SPEC_SUITE));));
    quote! {
        #data
        fn __spec_run(index: ::core::primitive::usize) { #run }
        #test
        fn #staleness() { #at_start #check }
        #tests
    }
}

struct Writer<'a> {
    item: &'a Item,
    /// Editors show a test at its name's span. This one leaves the item's own name to "run all".
    span: Span,
}

impl Writer<'_> {
    /// The tests of one module and those below it. `run` is the path of `__spec_run` from there.
    fn tests(
        &self,
        tests: &[Pending<'_>],
        test_attribute: &TokenStream,
        run: &TokenStream,
    ) -> TokenStream {
        let mut tokens = TokenStream::new();
        for group in tests.chunk_by(|a, b| a.module().is_some() && a.module() == b.module()) {
            let Some(module) = group[0].module() else {
                let Pending { index, test, rest } = group[0];
                let (name, index) = (Ident::new(rest, self.span), Literal::usize_unsuffixed(index));
                let attributes = attributes(self.item, test);
                tokens.extend(quote!(#test_attribute #attributes fn #name() { #run(#index); }));
                continue;
            };
            let inside: Vec<_> = group
                .iter()
                .map(|test| Pending { rest: &test.rest[module.len() + 2..], ..*test })
                .collect();
            let inside = self.tests(&inside, &quote!(#[test]), &quote!(super::#run));
            let module = Ident::new(module, self.span);
            tokens.extend(quote!(mod #module { #inside }));
        }
        tokens
    }
}

/// The attributes that say whether `test` is ignored, and whether it must panic.
pub(crate) fn attributes(item: &Item, test: &Test) -> TokenStream {
    let moved = item.attributes(Role::Ignore).chain(item.attributes(Role::ShouldPanic));
    let mut attributes = quote!(#(#moved)*);
    if let Some(reason) = test.assessment.ignored.as_ref().filter(|_| !item.has(Role::Ignore)) {
        attributes.extend(quote!(#[ignore = #reason]));
    }
    if let Some(reason) = &test.expected_failure {
        let message = table::expected_failure_message(reason);
        attributes.extend(quote!(#[should_panic(expected = #message)]));
    }
    attributes
}

/// A test on its way down the modules of its name.
#[derive(Clone, Copy)]
struct Pending<'a> {
    index: usize,
    test: &'a Test,
    /// The rest of the test's name, below the module that is being written.
    rest: &'a str,
}

impl Pending<'_> {
    fn module(&self) -> Option<&str> {
        self.rest.split_once(':').map(|(module, _)| module)
    }
}
