//! Parses, validates and emits, and keeps the user's item whatever goes wrong.

use proc_macro2::TokenStream;
use quote::quote;

use crate::args::Args;
use crate::item::Item;
use crate::known::UnappliedKnown;
use crate::package::Package;
use crate::suite::{self, PlannedSuite};
use crate::{emit, when};

pub(crate) fn spec_tests(args: TokenStream, input: TokenStream) -> TokenStream {
    let item = match Item::parse(input.clone()) {
        Ok(item) => item,
        Err(error) => return with_error(input, error),
    };
    // Editors can still complete inside the item, and one mistake makes one error.
    expand(args, &input, &item)
        .unwrap_or_else(|error| with_error(emit::without_tests(&item), error))
}

fn expand(written: TokenStream, input: &TokenStream, item: &Item) -> syn::Result<TokenStream> {
    let args: Args = syn::parse2(written.clone())?;
    item.validate()?;
    let package = Package::current(args.pattern.span)?;
    let known = args.known.as_ref().map(|path| UnappliedKnown::read(path, &package)).transpose()?;
    if let Some(predicates) =
        known.as_ref().map(UnappliedKnown::predicates).filter(|all| when::are_unasked(all, item))
    {
        let (runtime, marks) = (suite::runtime_path(&args, &package), when::marks(&predicates));
        return Ok(quote!(#[#runtime::spec_tests(#written)] #marks #input));
    }
    Ok(emit::suite(&PlannedSuite::load(args, item, package, known)?, item))
}

fn with_error(item: TokenStream, error: syn::Error) -> TokenStream {
    let error = error.into_compile_error();
    quote!(#item #error)
}
