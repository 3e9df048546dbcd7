//! Writes the test: a `#[test]` that holds the user's function, and a suite of one case for it.

use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::{ToTokens, quote, quote_spanned};
use spec_core::variables::DECLARATION_VARIABLE;
use spec_planner::mongodb::Runners;
use spec_planner::plan::{self, Plan};
use syn::{Error, LitStr, Result};

use super::args::Args;
use crate::expand::with_error;
use crate::item::{Form, Item, Role, Signature};
use crate::package::{self, Package};
use crate::{emit, features};

const PLACEMENT: &str = "`#[server_test]` goes on a function";

pub(crate) fn expand(args: TokenStream, input: TokenStream) -> TokenStream {
    match Item::parse(input.clone(), PLACEMENT) {
        Ok(item) => {
            test(args, &item).unwrap_or_else(|error| with_error(emit::without_tests(&item), error))
        }
        Err(error) => with_error(input, error),
    }
}

fn test(args: TokenStream, item: &Item) -> Result<TokenStream> {
    let Form::Function(signature) = &item.form else {
        return Err(Error::new(item.name.span(), PLACEMENT));
    };
    let Args { needs, timeout, runtime } = syn::parse2(args)?;
    item.validate("server_test", "`server: &spec_runtime::Deployment`")?;
    let package = Package::current(item.name.span())?;
    let (server, serves_any) = (package::declared_server(item.name.span())?, package::serves_any());
    let runners = Runners { server, serves_any, ..Runners::default() };
    let mut assessment = runners.assess_needs(&needs.into());
    let own_reason = item
        .attributes(Role::Ignore)
        .find_map(|ignore| syn::parse2::<LitStr>(ignore.literal()?.into_token_stream()).ok());
    assessment.ignored =
        assessment.ignored.or(own_reason.map(|reason| spec_core::one_line(&reason.value())));
    let plan = Plan::of_one_test(item.plain_name(), assessment);

    let (records, text) = plan::pack(&plan);
    let (records, timeout_ms) =
        (Literal::byte_string(&records), Literal::u128_unsuffixed(timeout.as_millis()));
    let (runtime, package_dir) =
        (package.runtime_path(runtime.as_ref()), package.folder.to_string_lossy());
    let feature_flags = features::flags();
    let private = quote!(#runtime::__private);
    let (has_ignore, should_panic) = (item.has(Role::Ignore), emit::should_panic(item));
    let is_ignored = has_ignore || plan.tests[0].assessment.ignored.is_some();
    let at_start =
        (is_ignored || serves_any).then(|| quote!(#private::at_start!(__SPEC_TEST.at_start());));
    let cell = emit::cell(serves_any, &private);
    let (name, inert, attributes) =
        (&item.name, item.attributes(Role::Inert), emit::attributes(item, &plan.tests[0]));
    let (inner, call) = inner_function(item, signature);
    Ok(quote! {
        #(#inert)*
        #[::core::prelude::v1::test]
        #attributes
        fn #name() {
            static __SPEC_TEST: #private::ServerTest = #private::ServerTest::new(
                #private::Suite { cell: #cell, ..#private::Suite::without_options(#private::origin!(#package_dir, #feature_flags), #private::Table { records: #records, text: #text }, #timeout_ms, #has_ignore, #should_panic) },
                ::core::option_env!(#DECLARATION_VARIABLE),
            );
            #at_start
            #[allow(unnameable_test_items, clippy::unnecessary_wraps)]
            {
                #inner
                #call
            }
        }
    })
}

/// The user's body in a function with no parameter, as `#[tokio::test]` and its like need it, and the
/// statement that runs it. The test harness does not register a test that is inside a function.
fn inner_function(item: &Item, signature: &Signature) -> (TokenStream, TokenStream) {
    let Signature { asyncness, output, .. } = signature;
    let attributes = item
        .attributes
        .iter()
        .filter(|attribute| matches!(attribute.role, Role::Harness | Role::Rewriter));
    let name = Ident::new("__spec_body", Span::call_site().located_at(item.name.span()));
    let argument = quote_spanned!(signature.parameters.span()=> __SPEC_TEST.begin());
    let body = item.body_with_argument(signature, &argument);
    (quote!(#(#attributes)* #asyncness fn #name() #output #body), quote!(__SPEC_TEST.run(#name);))
}
