//! The `mongodb` and `bson` crates, on the formats that need no server and no private API.

macro_rules! suites {
    ($($name:ident: $pattern:literal, $known:literal,)*) => {spec_conformance::if_upstream! { $(
        #[spec_runtime::spec_tests($pattern, root = "${SPEC_UPSTREAM}", known = $known)]
        mod $name {
            type Driver = official_driver::SpecDriver;
        }
    )*}};
}

suites! {
    connection_string: "connection-string/*.yml", "known/uri.yml",
    uri_options: "uri-options/*.yml", "known/uri.yml",
    auth: "auth/legacy/*.yml", "known/uri.yml",
    concern: "read-write-concern/connection-string/*.yml", "known/uri.yml",
    bson_corpus: "bson-corpus/*.json", "known/bson.yml",
    bson_binary_vector: "bson-binary-vector/*.json", "known/bson.yml",
}
