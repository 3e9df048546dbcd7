//! Parses the arguments of `#[server_test]`.

use std::time::Duration;

use proc_macro2::TokenStream;
use spec_core::variables::timeout;
use spec_planner::mongodb::server::{Needs, Topology, Version};
use syn::parse::{Parse, ParseStream};
use syn::{Error, LitBool, Result, Token};

use crate::options::{DEFAULT_TIMEOUT, Occurs, Usage, spanned};

const OPTIONS: [(&str, &str, Occurs); 6] = [
    ("min_version", r#"min_version = "4.4""#, Occurs::Once),
    ("max_version", r#"max_version = "7.0""#, Occurs::Once),
    ("topology", r#"topology("replicaset", "sharded")"#, Occurs::Repeatedly),
    ("auth", "auth` or `auth = false", Occurs::Once),
    ("timeout", r#"timeout = "30s""#, Occurs::Once),
    ("crate", "crate = path::to::spec_runtime", Occurs::Once),
];

pub(super) struct Args {
    pub(super) needs: Needs,
    pub(super) timeout: Duration,
    pub(super) runtime: Option<TokenStream>,
}

impl Parse for Args {
    fn parse(input: ParseStream<'_>) -> Result<Self> {
        let mut args = Self { needs: Needs::default(), timeout: DEFAULT_TIMEOUT, runtime: None };
        let mut given = Vec::new();
        while !input.is_empty() {
            let (option, usage) = Usage::of_next(input, &OPTIONS, &given)?;
            let version =
                || Ok::<_, Error>(Some(spanned(&usage.value(input)?, Version::dotted)?.value));
            let topology = |input: ParseStream<'_>| {
                Ok(spanned(&usage.parse(input)?, str::parse::<Topology>)?.value)
            };
            match option.to_string().as_str() {
                "min_version" => args.needs.min_version = version()?,
                "max_version" => args.needs.max_version = version()?,
                "topology" => args.needs.topologies.extend(usage.list(input, topology)?),
                "auth" if input.parse::<Option<Token![=]>>()?.is_some() => {
                    args.needs.auth = Some(usage.parse::<LitBool>(input)?.value)
                }
                "auth" => args.needs.auth = Some(true),
                "timeout" => args.timeout = spanned(&usage.value(input)?, timeout::parse)?.value,
                _ => args.runtime = Some(usage.path(input)?),
            }
            if args.needs.is_impossible() {
                return Err(Error::new(
                    option.span(),
                    "`min_version` is above `max_version`, so the test could never run; correct one",
                ));
            }
            if !input.is_empty() {
                usage.parse::<Token![,]>(input)?;
            }
            given.push(option);
        }
        Ok(args)
    }
}
