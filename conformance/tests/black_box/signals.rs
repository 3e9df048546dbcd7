//! `cargo spec` and the processes that it starts, when it is signalled.
#![cfg(target_os = "linux")]

use std::fs;
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, Stdio};

use spec_conformance::{Project, cargo_spec, wait_until};

use crate::served::signal;

/// Starts a test that notes its process id, and then waits for the file `go`. Gives that id.
fn start(project: &Project, mut command: Command) -> (Child, String) {
    let test = r#"#[test] fn waits() {
        std::fs::write("id.tmp", std::process::id().to_string()).unwrap();
        std::fs::rename("id.tmp", "id").unwrap();
        while !std::path::Path::new("go").exists() { std::thread::sleep(std::time::Duration::from_millis(10)) }
    }"#;
    project.write("tests/spec.rs", test);
    command.args(["test", "--no-server"]).current_dir(project.path("")).process_group(0);
    let running = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
    wait_until(|| project.path("id").exists());
    (running, fs::read_to_string(project.path("id")).unwrap())
}

#[test]
fn a_signal_to_cargo_spec_alone_ends_every_child() {
    let project = Project::new("terminated", "");
    let (mut running, test) = start(&project, cargo_spec());
    signal("TERM", running.id());
    assert_eq!(running.wait().unwrap().code(), Some(143));
    let stat = fs::read_to_string(format!("/proc/{test}/stat")).unwrap_or_default();
    assert!(stat.is_empty() || stat.contains(") Z "), "{stat}");
}

#[test]
fn under_nohup_a_hang_up_changes_nothing() {
    let project = Project::new("hung-up", "");
    let mut nohup = project.command("nohup");
    nohup.arg(cargo_spec().get_program());
    let (mut running, _) = start(&project, nohup);
    signal("HUP", format!("-- -{}", running.id()));
    project.write("go", "");
    assert_eq!(running.wait().unwrap().code(), Some(0));
}
