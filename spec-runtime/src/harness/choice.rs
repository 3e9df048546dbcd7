//! Tests that are built for any server, and that this cell leaves out.
//!
//! Such an unsuited test has no `#[ignore]`, and a running test cannot skip itself. So it fails if
//! it is run, and it tells `cargo spec` beforehand that it should not be.

use std::env;
use std::io::{self, Write};
use std::process::{self, Command};

use spec_core::protocol::unsuited;
use spec_core::table::Entry;

use super::record::record_unsuited;
use super::suite::Suite;
use crate::failure::{Checked, Failure};
use crate::libtest::{self, LibtestArguments};

pub(crate) const HOW_TO_CHOOSE: &str = "these tests were built with SPEC_SERVER=any, so run them with `cargo spec test` or \
    `cargo spec nextest run`, which leave out the cases that the server does not suit";

/// Whether this cell gives `entry` to test number `index`, and ignores it though the test has no `#[ignore]`.
fn is_unsuited(suite: &Suite, index: usize, entry: &Entry<'_>) -> bool {
    entry.ignored.is_some() && suite.table.entry(index).ignored.is_none() && !suite.all_ignored
}

/// Fails if test number `index` is unsuited, unless ignored tests were asked for.
pub(super) fn check(suite: &Suite, index: usize, entry: &Entry<'_>) -> Checked {
    if !is_unsuited(suite, index, entry) || LibtestArguments::of_this_process().takes_ignored {
        return Ok(());
    }
    let reason = entry.ignored.unwrap_or_default();
    Err(Failure::inconclusive(format!("the case is to be ignored here: {reason}"))
        .note(HOW_TO_CHOOSE))
}

/// Under `cargo spec`, has the unsuited tests of `suite` answer to `--ignored` as if they were marked.
/// This is called when the binary starts.
pub fn offer_choice(suite: &Suite) {
    if !unsuited::are_wanted() {
        return;
    }
    let arguments = LibtestArguments::of_this_process();
    if !arguments.takes_only_ignored {
        return;
    }
    let entries = suite.entries().enumerate();
    for (_, entry) in entries.filter(|(index, entry)| is_unsuited(suite, *index, entry)) {
        let name = suite.test_name(&entry);
        if arguments.only_lists {
            record_unsuited(suite, &entry);
            // Nextest reads this line. If it is lost, the test is run and fails.
            let _ = writeln!(io::stdout(), "{name}: test");
        } else if arguments.names_exactly(&name) {
            run_with_ignored();
        }
    }
}

/// Nextest asks for a test that it takes to be ignored with `--ignored`, with which libtest would run
/// nothing and succeed. So this process gives way to one that has `--include-ignored`.
fn run_with_ignored() -> ! {
    let widened = |word| if word == "--ignored" { "--include-ignored".to_owned() } else { word };
    let words = libtest::words().into_iter().map(widened);
    let status = env::current_exe().and_then(|binary| Command::new(binary).args(words).status());
    if let Err(error) = &status {
        eprintln!("the test could not be started: {error}");
    }
    process::exit(status.ok().and_then(|status| status.code()).unwrap_or(101))
}

/// Has `$call` made when the test binary starts, since nothing else of a test runs if it is ignored
/// or only listed.
///
/// The `ctor` crate does the same, but its output does not compile under `#![forbid(unsafe_code)]`.
#[doc(hidden)]
#[macro_export]
macro_rules! __spec_at_start {
    ($call:expr) => {
        #[used]
        #[cfg_attr(all(unix, not(target_vendor = "apple")), unsafe(link_section = ".init_array"))]
        #[cfg_attr(target_vendor = "apple", unsafe(link_section = "__DATA,__mod_init_func"))]
        #[cfg_attr(windows, unsafe(link_section = ".CRT$XCU"))]
        static __SPEC_AT_START: extern "C" fn() = {
            extern "C" fn at_start() {
                $call;
            }
            at_start
        };
    };
}
