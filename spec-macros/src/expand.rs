//! Parses, validates and emits, and keeps the user's item whatever goes wrong.

use proc_macro2::TokenStream;
use quote::quote;

use crate::args::Args;
use crate::item::Item;
use crate::known::UnappliedKnown;
use crate::package::Package;
use crate::suite::PlannedSuite;
use crate::{emit, when};

pub(crate) fn spec_tests(args: TokenStream, input: TokenStream) -> TokenStream {
    let item = match Item::parse(input.clone(), "`#[spec_tests]` goes on a module or a function") {
        Ok(item) => item,
        Err(error) => return with_error(input, error),
    };
    // Editors can still complete inside the item, and one mistake makes one error.
    expand(args, &input, &item)
        .unwrap_or_else(|error| with_error(emit::without_tests(&item), error))
}

fn expand(written: TokenStream, input: &TokenStream, item: &Item) -> syn::Result<TokenStream> {
    let args: Args = syn::parse2(written.clone())?;
    item.validate("spec_tests", "`case: Case`, or any `DeserializeOwned` type")?;
    let package = Package::current(args.pattern.span)?;
    let known = args.known.as_ref().map(|path| UnappliedKnown::read(path, &package)).transpose()?;
    if let Some(predicates) =
        known.as_ref().map(UnappliedKnown::predicates).filter(|all| when::are_unasked(all, item))
    {
        let (runtime, marks) =
            (package.runtime_path(args.runtime.as_ref()), when::marks(&predicates));
        return Ok(quote!(#[#runtime::spec_tests(#written)] #marks #input));
    }
    Ok(emit::suite(&PlannedSuite::load(args, item, package, known)?, item))
}

pub(crate) fn with_error(item: TokenStream, error: syn::Error) -> TokenStream {
    let error = error.into_compile_error();
    quote!(#item #error)
}
