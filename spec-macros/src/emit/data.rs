//! The static that holds all that the macro knew.

use proc_macro2::{Literal, TokenStream};
use quote::quote;
use spec_core::files::root;
use spec_core::variables::{DECLARATION_VARIABLE, LABEL_VARIABLE};
use spec_planner::plan;

use crate::item::{Item, Role};
use crate::known::AppliedKnown;
use crate::suite::PlannedSuite;
use crate::{features, package};

pub(super) fn emit(suite: &PlannedSuite, item: &Item) -> TokenStream {
    let (PlannedSuite { args, root, files, plan, known, package, .. }, private) =
        (suite, suite.private());
    let (records, text) = plan::pack(plan);
    let (records, text) = (Literal::byte_string(&records), Literal::string(&text));
    let sources = files.iter().map(|file| Literal::string(&file.location.to_string_lossy()));
    let (root_path, shown_root) = (&root.portable, &root.shown);
    let (package_dir, item_name) = (package.folder.to_string_lossy(), item.plain_name());
    let feature_flags = features::flags();
    let pattern = args.pattern.value.as_str();
    let excludes = args.excludes.iter().map(|exclude| exclude.as_str());
    let read = option(args.read.map(|syntax| {
        let syntax = quote::format_ident!("{}", format!("{syntax:?}"));
        quote!(#private::Syntax::#syntax)
    }));
    let beside = args.beside.iter().map(|(name, template)| {
        let (name, template) = (name.to_string(), template.value.as_str());
        quote!((#name, #template))
    });
    let timeout_ms = Literal::u128_unsuffixed(args.timeout.as_millis());
    let (all_ignored, should_panic) = (item.has(Role::Ignore), should_panic(item));
    let uncovered = plan.fixtures.iter().filter(|_| args.is_whole_file).filter_map(|fixture| {
        Some(format!("{}:{}", root::shown_file(shown_root, &fixture.path), fixture.uncovered?))
    });
    let is_function = !item.is_module();
    let strict = option(args.given("strict").map(|_| {
        let (keys, is_whole_file) = (&args.strict, args.is_whole_file);
        quote!(#private::Strict { listed: &[#(#keys),*], is_whole_file: #is_whole_file })
    }));
    let template_keys =
        args.name.iter().flat_map(|template| template.value.keys()).map(ToString::to_string);
    let premises = premises(suite);
    let known = option(known.as_ref().map(|AppliedKnown { file, stale, holding, .. }| {
        let (path, shown, location) = (&file.portable, &file.shown, file.path.to_string_lossy());
        let stale = stale.iter().map(|(line, test, cells)| quote!((#line, #test, #cells)));
        quote!(#private::KnownFile { path: #path, shown: #shown, source: include_bytes!(#location), stale: &[#(#stale),*], holding: &[#(#holding),*] })
    }));
    let cell = cell(suite.asks_its_cell(), &private);
    quote! {
        static __SPEC_SUITE: #private::Suite = #private::Suite {
            origin: #private::origin!(#package_dir, #feature_flags),
            item: #item_name,
            root: #root_path,
            shown_root: #shown_root,
            pattern: #pattern,
            excludes: &[#(#excludes),*],
            read: #read,
            beside: &[#(#beside),*],
            sources: &[#(include_bytes!(#sources)),*],
            table: #private::Table { records: #records, text: #text },
            timeout_ms: #timeout_ms,
            is_function: #is_function,
            all_ignored: #all_ignored,
            should_panic: #should_panic,
            strict: #strict,
            template_keys: &[#(#template_keys),*],
            known: #known,
            premises: &[#(#premises),*],
            cell: #cell,
            uncovered: &[#(#uncovered),*],
        };
    }
}

/// The variables that shaped `suite`. `option_env!`, like `include_bytes!`, has cargo rebuild when its input changes.
fn premises(suite: &PlannedSuite) -> Vec<TokenStream> {
    let (private, mut premises) = (suite.private(), Vec::new());
    let mut add = |variable: &str, holds: TokenStream| {
        premises.push(quote!(#private::Premise { variable: #variable, built_with: ::core::option_env!(#variable), holds: #holds }));
    };
    for variable in &suite.root.variables {
        add(variable, quote!(#private::Premise::is_not_changed_by_the_cell));
    }
    let Some(known) =
        suite.known.as_ref().filter(|own| own.depends_on_server || own.depends_on_label)
    else {
        return premises;
    };
    let serves_any = package::serves_any();
    // The server also decides whether the suite is built for every label.
    let describes = if known.depends_on_server && !serves_any {
        quote!(#private::describes_this_server)
    } else {
        quote!(|_| true)
    };
    add(DECLARATION_VARIABLE, describes);
    if known.depends_on_label && !serves_any {
        add(LABEL_VARIABLE, quote!(#private::Premise::is_unchanged));
    }
    premises
}

/// The text that the item's `#[should_panic]` expects, if it has that attribute.
pub(crate) fn should_panic(item: &Item) -> TokenStream {
    let attribute = item.attributes(Role::ShouldPanic).next();
    option(attribute.map(|attribute| attribute.literal().map_or(quote!(""), |text| quote!(#text))))
}

/// The function by which a suite finds its cell when it runs, if it `is_asked` for.
pub(crate) fn cell(is_asked: bool, private: &TokenStream) -> TokenStream {
    option(is_asked.then(|| quote!(#private::this_cell)))
}

fn option(value: Option<TokenStream>) -> TokenStream {
    match value {
        Some(value) => quote!(::core::option::Option::Some(#value)),
        None => quote!(::core::option::Option::None),
    }
}
