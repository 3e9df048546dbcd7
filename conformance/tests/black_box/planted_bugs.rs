//! A driver with a bug is caught: each is planted in a copy of the mini driver's source.

use spec_conformance::{Project, repository};

/// Plants a bug by replacing `right` with `wrong` in `file`, and checks that it fails `test`.
fn is_caught(name: &str, (file, right, wrong): (&str, &str, &str), test: &str, report: &str) {
    let project = Project::new(
        name,
        "[dependencies]\nfastrand = '2'\nspec-runtime.path = '$REPO/spec-runtime'",
    );
    project
        .copy(&repository().join("examples/mini-driver/src"), "src")
        .copy(&repository().join("spec-files"), "spec-files");
    let suite = format!(
        "#[spec_runtime::spec_tests(\"{{cmap,server-selection}}/**\", timeout = \"3s\")] mod s {{ type Driver = {name}::SpecDriver; }}"
    );
    project.write("tests/spec.rs", suite).edit(file, right, wrong);
    let output = project.run(&format!(
        "cargo test --test spec -- --exact s::{test} s::cmap::main_thread_times_out"
    ));
    output
        .shows(&[(&format!("s::{test}"), "FAILED"), ("s::cmap::main_thread_times_out", "ok")])
        .says(report);
}

#[test]
fn a_last_in_first_out_queue() {
    let bug = ("src/pool/check_out.rs", "queue.push_back(Waiter", "queue.push_front(Waiter");
    is_caught("lifo", bug, "cmap::waiters_are_served_in_order", "early  in checkOut");
}

#[test]
fn a_stale_connection_reused() {
    let bug = ("src/pool/state.rs", "connection.info.generation != self.generation", "false");
    is_caught("stale", bug, "cmap::clear_retires_a_generation", "events[3].type does not match");
}

#[test]
fn a_missing_event() {
    let bug = ("src/pool/state.rs", "self.publish(Event::PoolClosed);", "");
    is_caught(
        "silent",
        bug,
        "cmap::close_turns_waiters_away",
        "expected: \"ConnectionPoolClosed\"",
    );
}

#[test]
fn a_wrong_latency_window() {
    let bug = ("src/selection.rs", "from_millis(15)", "from_millis(16)");
    is_caught(
        "window",
        bug,
        "server_selection::logic::window_ends_at_15_ms",
        "in_latency_window leaves out far:1",
    );
}

#[test]
fn a_panic_on_a_silent_thread_of_the_pool_however_one_thread_is_asked_for() {
    let project = Project::new(
        "silent_panic",
        "[dependencies]\nfastrand = '2'\nspec-runtime.path = '$REPO/spec-runtime'",
    );
    project.copy(&repository().join("examples/mini-driver/src"), "src");
    project.edit(
        "src/adapter/cmap.rs",
        "pool.ready();",
        "pool.ready(); let _ = std::thread::spawn(|| panic!(\"planted\")).join();",
    );
    project.write("spec-files/a.yml", "{style: unit, operations: [{name: ready}]}");
    project.write(
        "tests/spec.rs",
        "#[spec_runtime::spec_tests(\"*\")] mod s { type Driver = silent_panic::SpecDriver; }",
    );
    for line in [
        "cargo test --test spec -- --test-threads 1",
        "env RUST_TEST_THREADS=1 cargo test --test spec",
    ] {
        project.run(line).failed().says("panicked: planted");
    }
}
