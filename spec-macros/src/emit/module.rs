//! A suite on a module.

use proc_macro2::{Delimiter, Group, Ident, Span, TokenStream, TokenTree};
use quote::quote;
use spec_core::mongodb::Observes;
use spec_core::variables::DECLARATION_VARIABLE;

use super::tests;
use crate::item::{Item, Role};
use crate::runners;
use crate::suite::PlannedSuite;

pub(super) fn emit(suite: &PlannedSuite, item: &Item) -> TokenStream {
    let (Item { head, body, name, .. }, private) = (item, suite.private());
    // Errors about the driver then point at the user's own `Driver`, or else at the module.
    let is_driver =
        |token: &TokenTree| matches!(token, TokenTree::Ident(ident) if ident == "Driver");
    let driver_span =
        body.stream().into_iter().find(is_driver).map_or(name.span(), |token| token.span());
    let driver = Ident::new("Driver", driver_span);
    let formats = runners::formats(&suite.plan)
        .into_iter()
        .map(|format| Ident::new(format.name, Span::call_site()));
    let run = quote!(#private::run_module::<#driver>(&__SPEC_MODULE, index, &[#(#private::#formats::<#driver>()),*]););
    let check = quote!(__SPEC_MODULE.check_staleness(););
    let Observes { logs, sdam, spans } = suite.args.observes;
    // A suite that needs no server is not rebuilt when the declaration changes.
    let declared_server =
        match suite.plan.tests.iter().any(|test| test.assessment.requirements.is_some()) {
            true => quote!(::core::option_env!(#DECLARATION_VARIABLE)),
            false => quote!(::core::option::Option::None),
        };
    let mut content = body.stream();
    content.extend(quote! {
        static __SPEC_MODULE: #private::Module = #private::Module {
            suite: &__SPEC_SUITE,
            declared_server: #declared_server,
            observes: #private::Observes { logs: #logs, sdam: #sdam, spans: #spans },
        };
    });
    // The user's own module may have imported another `test`.
    content.extend(tests::emit(suite, item, [run, check], &quote!(#[::core::prelude::v1::test])));
    let mut whole = Group::new(Delimiter::Brace, content);
    whole.set_span(body.span());
    let attributes = item.attributes(Role::Inert);
    quote!(#(#attributes)* #head #whole)
}
