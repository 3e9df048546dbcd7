//! A suite on a module.

use proc_macro2::{Delimiter, Group, Ident, Span, TokenStream, TokenTree};
use quote::quote;

use super::tests;
use crate::item::{Item, Role};
use crate::suite::Suite;

pub(super) fn emit(suite: &Suite, item: &Item) -> TokenStream {
    let (Item { head, body, name, .. }, private) = (item, suite.private());
    // Errors about the driver then point at the user's own `Driver`, or else at the module.
    let is_driver =
        |token: &TokenTree| matches!(token, TokenTree::Ident(ident) if ident == "Driver");
    let driver_span =
        body.stream().into_iter().find(is_driver).map_or(name.span(), |token| token.span());
    let driver = Ident::new("Driver", driver_span);
    let formats = suite.formats.iter().map(|format| Ident::new(format.name, Span::call_site()));
    let run = quote!(#private::run_module::<#driver>(&__SPEC_SUITE, index, &[#(#private::#formats::<#driver>()),*]););
    let mut content = body.stream();
    // The user's own module may have imported another `test`.
    content.extend(tests::emit(suite, item, &run, &quote!(#[::core::prelude::v1::test])));
    let mut whole = Group::new(Delimiter::Brace, content);
    whole.set_span(body.span());
    let attributes = item.attributes(Role::Inert);
    quote!(#(#attributes)* #head #whole)
}
