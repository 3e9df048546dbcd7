//! Parses, validates and emits, and keeps the user's item whatever goes wrong.

use proc_macro2::TokenStream;
use quote::quote;

use crate::args::Args;
use crate::emit;
use crate::item::Item;
use crate::suite::PlannedSuite;

pub(crate) fn spec_tests(args: TokenStream, input: TokenStream) -> TokenStream {
    let item = match Item::parse(input.clone()) {
        Ok(item) => item,
        Err(error) => return with_error(input, error),
    };
    match syn::parse2::<Args>(args).and_then(|args| PlannedSuite::load(args, &item)) {
        Ok(suite) => emit::suite(&suite, &item),
        // Editors can still complete inside the item, and one mistake makes one error.
        Err(error) => with_error(emit::without_tests(&item), error),
    }
}

fn with_error(item: TokenStream, error: syn::Error) -> TokenStream {
    let error = error.into_compile_error();
    quote!(#item #error)
}
