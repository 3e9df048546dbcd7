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

// Code that a feature leaves unused is still checked, in the build that has every feature.
#![cfg_attr(not(feature = "full"), allow(dead_code))]

// Each layer imports only from those above it.
pub mod matching;
mod threads;
mod value;

mod fixture;

#[cfg(feature = "runners")]
mod driver;
mod function;
#[cfg(feature = "runners")]
mod run;
#[cfg(feature = "runners")]
mod server;

#[cfg(feature = "runners")]
mod formats;

mod harness;

#[cfg(feature = "runners")]
pub use driver::{Arguments, Error, Event};
#[cfg(feature = "server")]
pub use formats::client::{ClientDriver, ClientSetup, Telemetry};
#[cfg(feature = "runners")]
pub use formats::*;
pub use function::Case;
#[cfg(feature = "runners")]
pub use run::Events;
#[cfg(feature = "tokio")]
pub use run::block_on;
/// The JSON crate whose values the API uses, so that one dependency is enough.
pub use serde_json;
pub use value::resolve::{DanglingReference, resolve};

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
/// | `expect_fail("name*" = "reason", …)` | tests that must fail |
/// | `known = "known.yml"` | a file of skips and expected failures, which `cargo spec bless` updates |
/// | `cases = "$[*].tests[*]"`, `cases = "key"`, `per_file` | on a function: where a file's cases are |
/// | `name = "{id} {comment}"` | on a function: the text that a case is named from |
/// | `strict(whole_file, "key", …)` | on a function: a part of the file that is never read fails its cases |
/// | `strict`, `strict("key", …)` | on a function: the same, for the keys of the case alone |
/// | `skip_operations("name" = "reason", …)` | on a module: ignore every case that uses an operation |
/// | `observes(logs, sdam, spans)` | on a module: the adapter reports these, so the unified cases that expect them run |
/// | `needs_server` | on a module: even unit cases get a server |
/// | `prose` | on a module: add the change stream prose tests |
/// | `crate = path` | where this crate is, if it is re-exported |
pub use spec_macros::spec_tests;

/// For generated code and `cargo spec`. Not a stable API.
#[doc(hidden)]
pub mod __private {
    pub use spec_core::Observes;
    pub use spec_core::table::Table;

    pub use crate::function::{Case, FromCase, Handover, Strict, judge};
    pub use crate::harness::{Known, Origin, Suite, check_currency, run_function};
    #[cfg(feature = "server")]
    pub use crate::harness::{Loaded, LoadedFile};
    #[cfg(feature = "server")]
    pub use crate::server::{Admin, probe, remove_lock_file};
    pub use crate::{__spec_origin as origin, tests_go_in_a_module_with_the_name_of_the_function};
    #[cfg(feature = "runners")]
    pub use crate::{formats::given::Runner, formats::runners::*, harness::run_module};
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
