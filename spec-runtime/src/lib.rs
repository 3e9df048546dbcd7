//! One native `#[test]` for each case in your YAML and JSON fixtures, with runners for the
//! MongoDB driver specifications. **`ok` means that the case ran and every expectation was
//! checked.**
//!
//! Start at [`spec_tests`]. On a function it takes any fixture at all. On a module it recognises
//! each file's format and runs it on your `Driver`, which implements that format's trait:
//!
//! | format | trait | feature |
//! | --- | --- | --- |
//! | connection monitoring and pooling | [`cmap::CmapDriver`] | `server` for integration files |
//! | its draft | [`cmap_draft::DraftDriver`] | |
//! | server selection, max staleness | [`selection::SelectionDriver`] | |
//! | change streams | `change_streams::ChangeStreamDriver` | `server` |
//! | command monitoring | `command_monitoring::CommandMonitoringDriver` | `server` |
//! | the Unified Test Format | `unified::UnifiedDriver` | `unified` |
//! | server discovery and monitoring | `sdam::SdamDriver` | `sdam` |
//! | connection strings, URI options | `connection_string::ConnectionStringDriver` | `connection-string` |
//! | credentials | `auth::AuthDriver` | `auth` |
//! | read and write concerns | `read_write_concern::ConcernDriver` | `read-write-concern` |
//! | the BSON corpus | `bson_corpus::CorpusDriver` | `bson-corpus` |
//! | binary vectors | `bson_binary_vector::VectorDriver` | `bson-binary-vector` |
//!
//! The traits are synchronous. An async driver turns on the `tokio` feature and wraps its calls in
//! `block_on`. The specifications' MATCH and RESOLVE can be used alone: see [`matching`] and
//! [`resolve`].

#![cfg_attr(docsrs, feature(doc_cfg))]

// These modules serve any suite. Each imports only from those above it.
mod json;
mod libtest;
mod panic_site;
mod test_binary;
mod threads;

mod failure;

mod function;

mod harness;

// This module serves MongoDB's specifications. Nothing above imports it.
mod mongodb;

pub use function::Case;
/// The JSON crate whose values the API uses, so that one dependency is enough.
pub use serde_json;
/// Makes a function a test that takes its turn on a MongoDB deployment, as a generated case does.
/// It needs the feature `server`.
///
/// ```
/// # #[cfg(feature = "server")]
/// #[spec_runtime::server_test(min_version = "4.4", topology("replicaset", "sharded"))]
/// fn a_fail_point_waits_for_its_command(server: &spec_runtime::Deployment) {
///     let fault = server.fail_point(spec_runtime::serde_json::json!({
///         "configureFailPoint": "failCommand",
///         "mode": { "times": 1 },
///         "data": { "failCommands": ["insert"], "closeConnection": true },
///     }));
///     assert_eq!(fault.times_entered(), 0);
/// }
/// # fn main() {}
/// ```
///
/// The function may return a `Result`, be `async` under `#[tokio::test]`, and have `#[should_panic]`.
/// Where there is no server, or the server does not suit the options, the test is ignored with the reason.
///
/// | option | meaning |
/// | --- | --- |
/// | `min_version = "4.4"` | the oldest server that will do |
/// | `max_version = "7.0"` | the newest; two numbers include every release of that series |
/// | `topology("replicaset", …)` | any of `single`, `replicaset`, `sharded` and `load-balanced` |
/// | `auth`, `auth = false` | the server must, or must not, have authentication |
/// | `timeout = "30s"` | the deadline, which counts from when the test has its server |
/// | `crate = path` | where this crate is, if it is re-exported |
pub use spec_macros::server_test;
/// Emits one `#[test]` for each case in the fixtures that a pattern names.
///
/// ```
/// use spec_runtime::{Case, spec_tests};
///
/// #[spec_tests("uri/*.yml")]
/// fn uri(case: Case) {
///     assert!(case.value()["uri"].is_string());
/// }
/// # fn main() {}
/// ```
///
/// The function may take any `DeserializeOwned` type instead, return a `Result`, or be `async`
/// under a runtime's attribute such as `#[tokio::test]`. On a module, the attribute runs MongoDB
/// specification fixtures on the module's `type Driver`.
///
/// The pattern is a glob under the nearest `spec-files` folder. A file with a top-level `tests`
/// array has a case per element; any other file is one case. Every suite also gets a test,
/// `suite_is_current`, that fails when the files on disk are not those compiled in.
///
/// | option | meaning |
/// | --- | --- |
/// | `root = "${VAR:-path}"` | the folder that the pattern starts from |
/// | `exclude("glob", …)` | files or folders to leave out |
/// | `timeout = "30s"` | each case's deadline |
/// | `skip("name*" = "reason", …)` | tests to mark `#[ignore]` |
/// | `skip_where("@.level == 'optional'" = "reason", …)` | cases to mark `#[ignore]`, by a JSONPath filter |
/// | `expect_fail("name*" = "reason", …)` | tests that must fail |
/// | `known = "known.yml"` | a file of skips and expected failures, which `cargo spec bless` updates |
/// | `cases = "$[*].tests[*]"`, `cases = "key"`, `per_file` | on a function: where a file's cases are |
/// | `cases = "$"` | on a function: a file that is an array has a case per element, and any other is one case |
/// | `read = "bytes"`, `"json"`, `"yaml"` | on a function: take files of any extension, and read them so |
/// | `read = "yaml-documents"`, `"json-lines"` | on a function: each document, or each line, is a case |
/// | `read = "toml"` | on a function, with the feature `toml`: files are TOML |
/// | `split = r"REGEX"` | on a function, with the feature `text`: each match that has named groups is a case, and those are its keys |
/// | `beside(expected = "{stem}.json", …)` | on a function: files that go with each fixture, for [`Case::beside`] and [`Case::check_beside`] |
/// | `name = "{id} {comment}"` | on a function: the text that a case is named from |
/// | `strict(whole_file, "key", …)` | on a function: a part of the file that is never read fails its cases |
/// | `strict`, `strict("key", …)` | on a function: the same, for the keys of the case alone |
/// | `skip_operations("name" = "reason", …)` | on a module: ignore every case that uses an operation |
/// | `observes(logs, sdam, spans)` | on a module: the adapter reports these, so the unified cases that expect them run |
/// | `needs_server` | on a module: even unit cases get a server |
/// | `prose` | on a module: add the change stream prose tests |
/// | `crate = path` | where this crate is, if it is re-exported |
pub use spec_macros::spec_tests;

pub use self::mongodb::*;

/// For generated code and `cargo spec`. Not a stable API.
#[doc(hidden)]
pub mod __private {
    pub use spec_core::files::find::Syntax;
    pub use spec_core::table::Table;

    pub use crate::function::{Case, FromCase, Handover, Strict, judge};
    pub use crate::harness::{
        KnownFile, Origin, Premise, Suite, check_staleness, offer_choice, run_function,
    };
    pub use crate::json::equality::first_difference;
    pub use crate::mongodb::cell::{describes_this_server, this_cell};
    #[cfg(feature = "runners")]
    pub use crate::mongodb::harness::*;
    pub use crate::{
        __spec_at_start as at_start, __spec_origin as origin,
        tests_go_in_a_module_with_the_name_of_the_function,
    };
}

/// Declares a function's module of tests. If the name is taken by an import, the compiler's error
/// quotes this macro's name, which is the only way to give it the cause.
#[doc(hidden)]
#[macro_export]
macro_rules! tests_go_in_a_module_with_the_name_of_the_function {
    ($name:ident $tests:tt) => {
        mod $name $tests
    };
}
