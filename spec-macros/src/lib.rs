//! The `#[spec_tests]` and `#[server_test]` attributes. Use them through `spec-runtime`, where they
//! are documented.

mod args;
mod emit;
mod expand;
mod features;
mod item;
mod known;
mod manifest;
mod options;
mod package;
#[cfg(feature = "runners")]
mod runners;
#[cfg(feature = "server")]
mod server_test;
mod suite;
mod when;

use proc_macro::TokenStream;

/// Emits one `#[test]` for each case in the fixtures that a pattern names.
#[proc_macro_attribute]
pub fn spec_tests(args: TokenStream, item: TokenStream) -> TokenStream {
    expand::spec_tests(args.into(), item.into()).into()
}

/// Makes a function a test that takes its turn on a MongoDB deployment.
#[proc_macro_attribute]
pub fn server_test(args: TokenStream, item: TokenStream) -> TokenStream {
    #[cfg(feature = "server")]
    let expanded = server_test::expand(args.into(), item.into());
    // The function is left out, since its `Deployment` would be a second error.
    #[cfg(not(feature = "server"))]
    let expanded = {
        drop((args, item));
        options::lacks_feature(proc_macro2::Span::call_site(), "`#[server_test]`", "server")
            .into_compile_error()
    };
    expanded.into()
}
