//! `--mongodb`, with the real conda tool and a cache folder of each test's own.

use std::fs;
use std::path::PathBuf;
use std::process::{Command, Stdio};

use spec_conformance::{Output, Project, run, wait_until};

use crate::served::signal;

fn start(project: &Project, version: &str) -> Command {
    let mut command =
        project.command(&format!("cargo spec env --topology single --mongodb {version}"));
    command
        .env("XDG_CACHE_HOME", project.path("cache"))
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    command
}

fn installs(project: &Project) -> Vec<PathBuf> {
    let entries = fs::read_dir(project.path("cache/cargo-spec/mongodb")).into_iter().flatten();
    entries.map(|entry| entry.unwrap().path()).filter(|path| path.is_dir()).collect()
}

#[test]
#[cfg_attr(not(server), ignore = "needs a server")]
fn an_install_survives_interruptions_and_a_rival_and_then_needs_no_tool() {
    let project = Project::empty();
    run(start(&project, "8.0").env("PATH", ""))
        .failed()
        .says("none of micromamba, mamba, conda and pixi")
        .says("https://");
    run(&mut start(&project, "8.0.x")).failed().says("write one like 8.0 or 8.0.23");
    run(&mut start(&project, "4.4"))
        .failed()
        .says("has no MongoDB 4.4")
        .says("8.0.23")
        .omits("4.2.");
    for old in ["4.2", "4", "8.0,4.0.28"] {
        run(&mut start(&project, old))
            .failed()
            .says("too old")
            .says("4.4 or later")
            .omits("Installing");
    }
    // Not even root can make a folder in a file.
    let unusable = project.write("file", "").path("file");
    run(start(&project, "8.0").env("XDG_CACHE_HOME", &unusable))
        .failed()
        .says(&format!("in {}/cargo-spec", unusable.display()))
        .says("set XDG_CACHE_HOME");
    assert_eq!(installs(&project), [] as [PathBuf; 0]);

    for (name, left) in [("INT", 0), ("KILL", 1)] {
        let mut stopped = start(&project, "8.0").stderr(Stdio::null()).spawn().unwrap();
        wait_until(|| !installs(&project).is_empty());
        signal(name, stopped.id());
        stopped.wait().unwrap();
        assert_eq!(installs(&project).len(), left, "after {name}");
    }
    let rivals = [(); 2].map(|()| start(&project, "8.0").spawn().unwrap());
    let rivals = rivals.map(|rival| Output::from(rival.wait_with_output().unwrap()));
    for rival in &rivals {
        assert!(rival.succeeded().text.starts_with("export SPEC_SERVER='8.0."), "{}", rival.text);
    }
    assert_eq!(
        rivals.iter().filter(|rival| rival.text.contains("Installing MongoDB 8.0")).count(),
        1
    );
    assert_eq!(installs(&project).len(), 1);

    run(start(&project, "8").env("PATH", "")).succeeded().omits("Installing");
    run(start(&project, "8.0.1").env("PATH", "")).failed().says("is not installed yet");
}

#[test]
#[cfg_attr(not(server), ignore = "needs a server")]
fn the_newest_release_asks_for_credentials_too() {
    let project = Project::empty();
    let server = crate::served::Served::start_with(
        &project,
        "--topology single --auth",
        &spec_conformance::mongod_of("8.3"),
    );
    let anonymous = format!("mongodb://{}", server.uri.split_once('@').unwrap().1);
    run(project.command("cargo spec env").env("MONGODB_URI", anonymous))
        .failed()
        .says("the server wants credentials");
}
