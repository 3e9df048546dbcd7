//! Finds out which `when` predicates of a known file hold.
//!
//! Only the compiler can evaluate a `cfg`. So the item is handed back to it once, under the same
//! attribute and with a `cfg_attr` for each predicate, and it returns with a mark for each that holds.

use proc_macro2::TokenStream;
use quote::quote;
use spec_planner::known::Predicate;
use syn::LitStr;

use crate::item::{Item, Role};

/// Whether the compiler has yet to be asked about `predicates`.
pub(crate) fn are_unasked(predicates: &[&Predicate], item: &Item) -> bool {
    !predicates.is_empty() && !item.has(Role::WhenMark)
}

/// The attributes that ask. The first always stays, and shows that the item has been handed back.
pub(crate) fn marks(predicates: &[&Predicate]) -> TokenStream {
    let marks = predicates.iter().map(|predicate| {
        let text = predicate.to_string();
        let tokens: TokenStream = text.parse().expect("a predicate is made of Rust's tokens");
        quote!(#[cfg_attr(#tokens, spec_tests_when(#text))])
    });
    quote!(#[spec_tests_when] #(#marks)*)
}

/// The predicates that `item` is marked with.
pub(crate) fn holding(item: &Item) -> Vec<String> {
    let marks = item
        .attributes(Role::WhenMark)
        .filter_map(|mark| syn::parse2::<LitStr>(mark.arguments()?).ok());
    marks.map(|text| text.value()).collect()
}
