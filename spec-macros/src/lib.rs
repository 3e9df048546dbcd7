//! The `#[spec_tests]` attribute. Use it through `spec-runtime`, where it is documented.

mod args;
mod emit;
mod expand;
mod item;
mod known;
mod manifest;
mod package;
mod suite;
mod when;

use proc_macro::TokenStream;

/// Emits one `#[test]` for each case in the fixtures that a pattern names.
#[proc_macro_attribute]
pub fn spec_tests(args: TokenStream, item: TokenStream) -> TokenStream {
    expand::spec_tests(args.into(), item.into()).into()
}
