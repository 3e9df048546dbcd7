//! A suite on a function: the function, the way to call it, and a module of its name for the tests.

use proc_macro2::{Ident, Span, TokenStream};
use quote::{format_ident, quote, quote_spanned};

use super::tests;
use crate::item::{Item, Role, Signature};
use crate::suite::PlannedSuite;

pub(super) fn emit(suite: &PlannedSuite, item: &Item, signature: &Signature) -> TokenStream {
    let (name, private) = (&item.name, suite.private());
    let (function, call) = if item.has(Role::Rewriter) {
        (TokenStream::new(), with_body_inside(item, signature, &private))
    } else if item.has(Role::Harness) {
        (as_written(item, signature), through_harness(item, signature, &private))
    } else {
        let argument = quote_spanned!(signature.parameters.span()=> #private::FromCase::from_case(__spec_given.clone()));
        let returned = quote_spanned!(name.span()=> #name(#argument));
        (
            as_written(item, signature),
            quote_spanned!(name.span()=> |__spec_given| #private::judge(#returned, &__spec_given)),
        )
    };
    let caller = format_ident!("__SPEC_CALL_{}", name, span = Span::call_site());
    let (may_wait, fallback) =
        (item.has(Role::Rewriter), Ident::new(&caller.to_string(), name.span()));
    // The glob finds the caller, unless this is inside a function. Then the stand-in explains.
    let run = quote! {
        const #caller: () = ();
        {
            use super::*;
            #private::run_function(&__SPEC_SUITE, index, #fallback, #may_wait);
        }
    };
    let check = quote!(#private::check_staleness(&__SPEC_SUITE););
    let tests = tests::emit(suite, item, [run, check], &quote!(#[test]));
    quote! {
        #function
        const #caller: fn(#private::Case) = #call;
        #private::tests_go_in_a_module_with_the_name_of_the_function! { #name { #tests } }
    }
}

fn as_written(item: &Item, signature: &Signature) -> TokenStream {
    let (Item { head, body, .. }, attributes) = (item, item.attributes(Role::Inert));
    // The signature is ours to dictate, so it is marked as generated, and clippy lets it be.
    let head = head.clone().into_iter().enumerate().map(|(index, mut token)| {
        if index == 0 {
            token.set_span(token.span().resolved_at(Span::call_site()));
        }
        token
    });
    let allow = (!signature.output.is_empty()).then(|| quote!(#[allow(clippy::unnecessary_wraps)]));
    quote!(#(#attributes)* #allow #(#head)* #body)
}

/// Applies `#[tokio::test]` or its like once, to a function inside another. There the test harness
/// does not register it, and each case can call it under its own deadline.
fn through_harness(
    item: &Item,
    Signature { asyncness, .. }: &Signature,
    private: &TokenStream,
) -> TokenStream {
    let (name, attributes) = (&item.name, item.attributes(Role::Harness));
    let wait = asyncness.as_ref().map(|_| quote!(.await));
    let inner = Ident::new("__spec_case", Span::call_site());
    let function = quote! {
        // To be used as a value also tells clippy that the function has to be `async`.
        let _ = #name;
        #(#attributes)*
        #asyncness fn #inner() {
            let __spec_given = HANDOVER.begin();
            #private::Handover::finish(#name(#private::FromCase::from_case(__spec_given.clone())) #wait, &__spec_given);
        }
    };
    offering(item, &inner, &function, private)
}

/// Gives the other attributes what they would get on a plain test: the body, in a function with no
/// parameter.
fn with_body_inside(item: &Item, signature: &Signature, private: &TokenStream) -> TokenStream {
    let (Item { name, body, .. }, Signature { asyncness, output, .. }) = (item, signature);
    let attributes = item
        .attributes
        .iter()
        .filter(|attribute| matches!(attribute.role, Role::Inert | Role::Harness | Role::Rewriter));
    let body =
        item.body_with_argument(signature, &quote_spanned!(body.span()=> HANDOVER.argument()));
    offering(item, name, &quote!(#(#attributes)* #asyncness fn #name() #output #body), private)
}

/// A closure that offers its case to the function `name`, which `definition` defines.
fn offering(
    item: &Item,
    name: &Ident,
    definition: &TokenStream,
    private: &TokenStream,
) -> TokenStream {
    let allow = item.has(Role::Harness).then(|| quote!(#[allow(unnameable_test_items)]));
    quote! {
        |__spec_offered| {
            static HANDOVER: #private::Handover = #private::Handover::new();
            #allow
            {
                #definition
                // Outside a test build, a test attribute removes its function.
                #[cfg(test)]
                HANDOVER.offer(__spec_offered, #name);
                #[cfg(not(test))]
                let _ = &HANDOVER;
            }
        }
    }
}
