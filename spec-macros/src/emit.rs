//! Writes the tests.
//!
//! Users pay for every token on every edit, so a test is one call with one number. The data is
//! in one static, and the one generic instance is in `__spec_run`.

use proc_macro2::{Delimiter, Group, Ident, Literal, Span, TokenStream};
use quote::{format_ident, quote, quote_spanned};
use spec_core::plan::{self, Test};
use spec_core::server::DECLARATION_VARIABLE;
use spec_core::table::{self, CURRENCY_TEST};

use crate::item::{Form, Item, Role};
use crate::suite::Suite;

pub(crate) fn suite(suite: &Suite, item: &Item) -> TokenStream {
    let runtime = suite.args.runtime.clone().unwrap_or_else(|| {
        let name = Ident::new(&suite.runtime_name, Span::call_site());
        quote!(::#name)
    });
    let emitter = Emitter {
        suite,
        item,
        private: quote!(#runtime::__private),
        span: suite.args.pattern.span.resolved_at(Span::call_site()),
    };
    match &item.form {
        Form::Module => emitter.module(),
        Form::Function { asyncness, .. } => emitter.function(asyncness.as_ref()),
    }
}

/// The item alone, with nothing in it reported as unused.
pub(crate) fn without_tests(item: &Item) -> TokenStream {
    let Item { head, body, .. } = item;
    let attributes = item.attributes(Role::Other);
    quote!(#(#attributes)* #[allow(dead_code, unused_imports)] #head #body)
}

struct Emitter<'a> {
    suite: &'a Suite,
    item: &'a Item,
    /// The path of the runtime's module for generated code.
    private: TokenStream,
    /// Editors show a test at its name's span. This one leaves the item's own name to "run all".
    span: Span,
}

impl Emitter<'_> {
    fn module(&self) -> TokenStream {
        let Self { item: Item { attributes, head, body, name, .. }, private, .. } = self;
        // Errors about the driver then point at the user's own `Driver`, or else at the module.
        let is_driver = |token: &proc_macro2::TokenTree| matches!(token, proc_macro2::TokenTree::Ident(ident) if ident == "Driver");
        let driver_span =
            body.stream().into_iter().find(is_driver).map_or(name.span(), |token| token.span());
        let driver = Ident::new("Driver", driver_span);
        let formats =
            self.suite.formats.iter().map(|format| Ident::new(format.name, Span::call_site()));
        let generated = self.generated(quote! {
            #private::run_module::<#driver>(&__SPEC_SUITE, index, &[#(#private::#formats::<#driver>()),*]);
        });
        let mut content = body.stream();
        content.extend(generated);
        let mut whole = Group::new(Delimiter::Brace, content);
        whole.set_span(body.span());
        quote!(#(#attributes)* #head #whole)
    }

    fn function(&self, asyncness: Option<&Ident>) -> TokenStream {
        let Self { item, private, .. } = self;
        let Item { head, body, name, .. } = item;
        let attributes = item.attributes(Role::Other);
        let (call, wrapper) = if item.has(Role::Harness) {
            let wrapper = format_ident!("__spec_harness_{}", name, span = Span::call_site());
            (
                quote!(#private::run_in_harness(&__SPEC_SUITE, index, super::#wrapper);),
                self.harness(&wrapper, asyncness),
            )
        } else {
            (
                quote!(#private::run_function(&__SPEC_SUITE, index, super::#name);),
                TokenStream::new(),
            )
        };
        let generated = self.generated(call);
        let module = quote_spanned!(name.span()=> mod #name { #generated });
        // The signature is ours to dictate, so lints on it are ours to allow.
        quote! {
            #(#attributes)*
            #[allow(clippy::needless_pass_by_value, clippy::unnecessary_wraps, clippy::unused_async)]
            #head #body
            #wrapper
            #module
        }
    }

    /// Applies `#[tokio::test]` or its like once, to a function inside another. There the test
    /// harness does not register it, and each case can call it under its own deadline.
    fn harness(&self, wrapper: &Ident, asyncness: Option<&Ident>) -> TokenStream {
        let Self { item, private, .. } = self;
        let (name, attributes) = (&item.name, item.attributes(Role::Harness));
        let wait = asyncness.map(|_| quote!(.await));
        quote! {
            #[allow(dead_code, non_snake_case, unnameable_test_items)]
            fn #wrapper() {
                #(#attributes)*
                #asyncness fn __spec_case() {
                    #private::hand_back(#name(#private::take_case()) #wait);
                }
                #[cfg(test)]
                __spec_case();
                #[cfg(not(test))]
                let _ = #name;
            }
        }
    }

    /// All that goes in the suite's module. `call` runs the test whose number is in `index`.
    fn generated(&self, call: TokenStream) -> TokenStream {
        let private = &self.private;
        let data = self.data();
        let tests: Vec<_> = self
            .suite
            .plan
            .tests
            .iter()
            .enumerate()
            .map(|(index, test)| Pending { index, test, rest: &test.name })
            .collect();
        // The user's own module may have imported another `test`.
        let test = match self.item.form {
            Form::Module => quote!(#[::core::prelude::v1::test]),
            Form::Function { .. } => quote!(#[test]),
        };
        let tests = self.tests(&tests, &test, &quote!(__spec_run));
        let currency = Ident::new(CURRENCY_TEST, self.span);
        quote! {
            #data
            #[allow(dead_code)]
            fn __spec_run(index: ::core::primitive::usize) { #call }
            #test
            fn #currency() { #private::check_currency(&__SPEC_SUITE); }
            #tests
        }
    }

    fn data(&self) -> TokenStream {
        let Self { suite: Suite { args, root, files, plan, .. }, private, item, .. } = self;
        let (records, text) = plan::pack(plan);
        let (records, text) = (Literal::byte_string(&records), Literal::string(&text));
        let sources = files.iter().map(|file| Literal::string(&file.location.to_string_lossy()));
        let (root_path, shown_root, variables) =
            (root.path.to_string_lossy(), &root.shown, &root.variables);
        let pattern = args.pattern.value.as_str();
        let excludes = args.excludes.iter().map(|exclude| exclude.as_str());
        let timeout_ms = Literal::u128_unsuffixed(args.timeout.as_millis());
        let (all_ignored, should_panic) = (item.has(Role::Ignore), item.has(Role::ShouldPanic));
        // `option_env!` and `include_bytes!` are what make cargo rebuild when their input changes.
        let declared_server = if plan.tests.iter().any(|test| test.needs_server) {
            quote!(::core::option_env!(#DECLARATION_VARIABLE))
        } else {
            quote!(::core::option::Option::None)
        };
        quote! {
            #(const _: ::core::option::Option<&::core::primitive::str> = ::core::option_env!(#variables);)*
            #[allow(clippy::large_include_file, clippy::unreadable_literal)]
            static __SPEC_SUITE: #private::Suite = #private::Suite {
                origin: #private::origin!(),
                root: #root_path,
                shown_root: #shown_root,
                pattern: #pattern,
                excludes: &[#(#excludes),*],
                sources: &[#(include_bytes!(#sources)),*],
                table: #private::Table { records: #records, text: #text },
                timeout_ms: #timeout_ms,
                declared_server: #declared_server,
                all_ignored: #all_ignored,
                should_panic: #should_panic,
            };
        }
    }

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
                let attributes = self.test_attributes(test);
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

    fn test_attributes(&self, test: &Test) -> TokenStream {
        let moved =
            self.item.attributes(Role::Ignore).chain(self.item.attributes(Role::ShouldPanic));
        let mut attributes = quote!(#(#moved)*);
        if let Some(reason) = test.ignored.as_ref().filter(|_| !self.item.has(Role::Ignore)) {
            attributes.extend(quote!(#[ignore = #reason]));
        }
        if let Some(reason) = &test.expected_failure {
            let message = table::expected_failure_message(reason);
            attributes.extend(quote!(#[should_panic(expected = #message)]));
        }
        attributes
    }
}

/// A test on its way down the modules of its name.
#[derive(Clone, Copy)]
struct Pending<'a> {
    index: usize,
    test: &'a Test,
    /// Its name from the module being written.
    rest: &'a str,
}

impl Pending<'_> {
    fn module(&self) -> Option<&str> {
        self.rest.split_once(':').map(|(module, _)| module)
    }
}
