//! Installing from a git URL and from packages, outside the checkout.

use std::collections::BTreeSet;
use std::{env, fs};

use spec_conformance::{MONGOD, Project, repository, run, target_dir};

use crate::init::{reuse_the_workspaces_build, with_mirror};

const UPSTREAM: &str = "https://github.com/mongodb/specifications";

/// Runs a suite in a crate whose one dev-dependency is `dependency`.
fn runs_a_suite(project: &Project, name: &str, dependency: &str) {
    project.package("", name, "2024", &format!("{dependency}\n[workspace]\nexclude = ['source']"));
    project.write("spec-files/a.yml", "n: 1");
    project.write("tests/spec.rs", r#"#[spec_runtime::spec_tests("*.yml")] fn s(case: spec_runtime::Case) { assert_eq!(case.value()["n"], 1); }"#);
    project.run("cargo test").shows(&[("s::a", "ok")]);
}

/// Installs `cargo spec` from `source`, and runs it as a cargo subcommand.
fn installs_cargo_spec(project: &Project, source: &str) {
    // The other tests' copy is set aside first.
    spec_conformance::cargo_spec();
    project.run(&format!("cargo install --debug --locked --root installed {source}")).succeeded();
    let path =
        format!("{}:{}", project.path("installed/bin").display(), std::env::var("PATH").unwrap());
    let output = run(project.command("env cargo spec test --no-server").env("PATH", path));
    output.succeeded().says("Conformance with no server");
}

#[test]
#[cfg_attr(not(server), ignore = "needs a server")]
fn the_readmes_commands_work_as_written() {
    let project = with_mirror();
    project.copy(repository(), "source").commit("source");
    project.run("cargo init --lib --vcs none --name newcomer").succeeded();
    reuse_the_workspaces_build(&project, "Cargo.toml");

    // Git is sent to the mirror, and cargo installs here and does not optimise.
    let redirect = format!("url.{}.insteadOf", project.path("mirror").display());
    let folders = [project.path("installed/bin"), MONGOD.parent().unwrap().into()];
    let path =
        env::join_paths(folders.into_iter().chain(env::split_paths(&env::var_os("PATH").unwrap())))
            .unwrap();
    let readme = fs::read_to_string(repository().join("README.md")).unwrap();
    let commands = readme.split_once("## Install").unwrap().1.split("```").nth(1).unwrap();
    // The other tests' copy of `cargo spec` is set aside first.
    spec_conformance::cargo_spec();
    let mut last = None;
    for line in commands.lines().skip(1).map(|line| line.split(" #").next().unwrap()) {
        let line = line.replace("URL", &format!("file://{}", project.path("source").display()));
        let flag = if line.starts_with("cargo install") { "--debug" } else { "" };
        let output = run(project
            .command(&format!("env {line} {flag}"))
            .env("PATH", &path)
            .env("CARGO_INSTALL_ROOT", project.path("installed"))
            .envs([
                ("GIT_CONFIG_COUNT", "1"),
                ("GIT_CONFIG_KEY_0", &redirect),
                ("GIT_CONFIG_VALUE_0", UPSTREAM),
            ]));
        last = Some(output.succeeded().text.clone());
    }
    assert!(last.unwrap().contains("9 expected to fail: not implemented yet"));
    assert!(project.read("Cargo.toml").contains("spec-runtime = { git = \"file://"));
}

#[test]
fn from_packages() {
    let (project, packages) = (
        Project::empty(),
        ["spec-runtime-core", "spec-planner", "spec-macros", "spec-runtime", "spec-runtime-cli"],
    );
    let selection = packages.map(|package| format!("-p {package}")).join(" ");
    run(project
        .command(&format!("cargo package --no-verify --allow-dirty {selection}"))
        .current_dir(repository()))
    .succeeded();

    // The packages stand in for the registry's copies.
    let mut config =
        fs::read_to_string(project.path(".cargo/config.toml")).unwrap() + "[patch.crates-io]\n";
    fs::create_dir(project.path("source")).unwrap();
    for package in packages {
        let name = format!("{package}-{}", env!("CARGO_PKG_VERSION"));
        run(project
            .command("tar --touch -C source -xzf")
            .arg(target_dir().join(format!("package/{name}.crate"))))
        .succeeded();
        assert!(project.path(&format!("source/{name}/LICENSE-MIT")).is_file());
        if package != "spec-runtime-cli" {
            config += &format!("{package}.path = 'source/{name}'\n");
        }
    }
    project.write(".cargo/config.toml", config);
    runs_a_suite(&project, "from-packages", "spec-runtime = '0.1'");
    let cli = format!("source/spec-runtime-cli-{}", env!("CARGO_PKG_VERSION"));
    // Its lock file must learn of the stand-ins. The other versions become those that the README's
    // install takes, so the two tests share one build of `mongodb`.
    project.run(&format!("cargo update --manifest-path {cli}/Cargo.toml")).succeeded();
    installs_cargo_spec(&project, &format!("--path {cli}"));
}

#[test]
fn default_features_are_lean() {
    let output = Project::new("lean", "").run("cargo tree --quiet --prefix none --format {p}");
    let crates: BTreeSet<_> = output
        .succeeded()
        .text
        .lines()
        .filter_map(|line| line.split(" (").next())
        .filter(|name| !name.starts_with("lean "))
        .collect();
    assert!((3..=30).contains(&crates.len()), "{crates:#?}");
    output.omits("tokio").omits("mongodb").omits("rustls");
}
