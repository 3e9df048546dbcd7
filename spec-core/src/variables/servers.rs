//! The variables that describe servers, and say where they are.

use std::env;

/// Declares the server at build time.
pub const DECLARATION_VARIABLE: &str = "SPEC_SERVER";
/// Names the server.
pub const URI_VARIABLE: &str = "MONGODB_URI";
/// Names several deployments, with white space between them.
pub const URIS_VARIABLE: &str = "MONGODB_URIS";
/// Name the load balancers that are in front of one router, and of several.
pub const BALANCER_VARIABLES: [&str; 2] = ["SINGLE_MONGOS_LB_URI", "MULTI_MONGOS_LB_URI"];

/// The deployments that a case may take. A `MONGODB_URI` that is not among the several overrides them.
pub fn uris() -> Vec<String> {
    let several = env::var(URIS_VARIABLE).unwrap_or_default();
    let several: Vec<_> = several.split_whitespace().map(str::to_owned).collect();
    match env::var(URI_VARIABLE) {
        Ok(one) if !one.is_empty() && !several.contains(&one) => vec![one],
        _ => several,
    }
}

/// The text that a part of a URI stands for.
pub fn percent_decoded(text: &str) -> String {
    let mut parts = text.split('%');
    let mut bytes = parts.next().unwrap_or_default().as_bytes().to_vec();
    for part in parts {
        match part
            .split_at_checked(2)
            .and_then(|(hex, rest)| Some((u8::from_str_radix(hex, 16).ok()?, rest)))
        {
            Some((byte, rest)) => bytes.extend([byte].into_iter().chain(rest.bytes())),
            None => bytes.extend("%".bytes().chain(part.bytes())),
        }
    }
    String::from_utf8_lossy(&bytes).into_owned()
}
