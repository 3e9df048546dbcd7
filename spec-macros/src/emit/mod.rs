//! Writes the tests.
//!
//! Users pay for every token on every edit, so a test is one call with one number. The data is
//! in one static, and the one generic instance is in `__spec_run`.

mod data;
mod function;
#[cfg(feature = "runners")]
mod module;
mod tests;

use proc_macro2::TokenStream;
use quote::quote;

#[cfg(feature = "server")]
pub(crate) use self::{data::cell, data::should_panic, tests::attributes};
use crate::item::{Form, Item, Role};
use crate::suite::PlannedSuite;

pub(crate) fn suite(suite: &PlannedSuite, item: &Item) -> TokenStream {
    match &item.form {
        #[cfg(feature = "runners")]
        Form::Module => module::emit(suite, item),
        #[cfg(not(feature = "runners"))]
        Form::Module => unreachable!("a lean build refuses a module before it plans it"),
        Form::Function(signature) => function::emit(suite, item, signature),
    }
}

/// The item alone, with nothing in it reported as unused.
pub(crate) fn without_tests(item: &Item) -> TokenStream {
    let Item { head, body, .. } = item;
    let attributes = item.attributes(Role::Inert);
    quote!(#(#attributes)* #[allow(dead_code, unused_imports)] #head #body)
}
