//! `cargo spec sync`, against repositories that are made here.

mod common;

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use common::{assert_says, cargo_spec, folder, write};
use tempfile::TempDir;

const FIRST: &str = "tests:\n- {description: stays, uri: a, valid: true}\n\
    - {description: flips, uri: b, valid: true}\n- {description: goes, uri: c, valid: true}";
const SECOND: &str = "tests:\n- {description: stays, uri: a, valid: true}\n\
    - {description: flips, uri: b, valid: false}\n- {description: comes, uri: d, valid: true, novel: 1}";

/// A repository with the tags `first` and `second`, and beside it a crate.
struct World(TempDir);

impl World {
    fn new() -> Self {
        let world = Self(folder(&[
            ("crate/Cargo.toml", ""),
            ("origin/source/uris/tests/a.yml", FIRST),
            ("origin/source/uris/tests/old/b.yml", "what: 1"),
            ("origin/source/pools/tests/deep/p.yml", "what: 2"),
        ]));
        world.git("init --quiet");
        world.commit("first");
        write(&world.path("origin/source/uris/tests/a.yml"), SECOND);
        write(&world.path("origin/source/pools/tests/deep/p.yml"), "what: 3");
        fs::remove_file(world.path("origin/source/uris/tests/old/b.yml")).unwrap();
        world.commit("second");
        world
    }

    fn path(&self, path: &str) -> PathBuf {
        self.0.path().join(path)
    }

    fn fixture(&self, path: &str) -> PathBuf {
        self.path("crate/spec-files").join(path)
    }

    fn read(&self, path: &str) -> String {
        fs::read_to_string(self.fixture(path)).unwrap()
    }

    fn git(&self, arguments: &str) -> String {
        let mut git = Command::new("git");
        git.args(["-c", "user.name=test", "-c", "user.email=test@example.invalid"])
            .env("GIT_CONFIG_GLOBAL", "");
        let output =
            git.args(arguments.split(' ')).current_dir(self.path("origin")).output().unwrap();
        assert!(output.status.success(), "{output:?}");
        String::from_utf8(output.stdout).unwrap().trim().to_owned()
    }

    fn commit(&self, tag: &str) {
        for command in
            ["add --all".to_owned(), format!("commit --quiet -m {tag}"), format!("tag {tag}")]
        {
            self.git(&command);
        }
    }

    /// Every run names the local repository, so that none can reach the default.
    fn sync(&self, arguments: &str) -> (i32, String) {
        cargo_spec(&self.path("crate"), format!("sync --from ../origin {arguments}").trim())
    }
}

#[test]
fn a_change_of_revision_lists_the_cases_by_test_name() {
    let world = World::new();
    assert_says(
        world.sync("--rev first uris"),
        0,
        &["fetching first", "uris: 4 cases", "CC BY-NC-SA", "no runner understands uris::old::b"],
    );
    assert_eq!(world.read("uris/a.yml"), FIRST);
    assert!(world.read("upstream.lock").contains(&world.git("rev-parse first")));

    let listed = [
        "added   uris::a::comes",
        "changed uris::a::flips",
        "removed uris::a::goes",
        "removed uris::old::b",
        "no runner understands uris::a::comes: tests[2].novel is an unknown key",
    ];
    assert_says(world.sync("--rev second --check"), 1, &listed);
    assert_eq!(world.read("uris/a.yml"), FIRST);
    // The old cases are known even where the old files have gone.
    fs::remove_file(world.fixture("uris/a.yml")).unwrap();
    let moved = world.sync("--rev second");
    assert!(!moved.1.contains("stays") && !moved.1.contains("CC BY"), "{}", moved.1);
    assert_says(moved, 0, &listed);
    assert_eq!(world.read("uris/a.yml"), SECOND);
    assert!(!world.fixture("uris/old").exists());
}

#[test]
fn the_lock_alone_restores_the_folder_and_pins_hold() {
    let world = World::new();
    let pin = &world.git("rev-parse first")[..9];
    assert_says(world.sync(&format!("--rev first uris x/pinned=source/pools/tests/deep@{pin} one.yml=source/uris/tests/a.yml")), 0, &[]);
    assert_says(world.sync("--rev second"), 0, &[]);
    let lock = world.read("upstream.lock");
    fs::remove_dir_all(world.fixture("")).unwrap();
    write(&world.fixture("upstream.lock"), &lock);

    assert_says(world.sync("--check"), 1, &["uris/a.yml is missing"]);
    assert_says(world.sync(""), 0, &["changed 3 files"]);
    assert_eq!(
        ["x/pinned/p.yml", "one.yml", "upstream.lock"].map(|path| world.read(path)),
        ["what: 2", SECOND, &lock]
    );
    // What is whole needs no repository.
    fs::remove_dir_all(world.path("origin")).unwrap();
    assert_says(world.sync("--check"), 0, &["matches"]);
    assert_says(world.sync(""), 0, &["matches"]);
}

#[test]
fn nobodys_work_is_lost_without_force() {
    let world = World::new();
    write(&world.fixture("pools/deep/p.yml"), "mine");
    write(&world.fixture("uris/own.yml"), "mine");
    assert_says(world.sync("--rev first uris"), 0, &[]);
    write(&world.fixture("uris/old/b.yml"), "mine");
    let lock = world.read("upstream.lock");

    let refusals =
        ["uris/old/b.yml has been edited", "pools/deep/p.yml was not written by", "--force"];
    assert_says(world.sync("--rev second pools"), 2, &refusals);
    assert_eq!(
        ["uris/a.yml", "uris/old/b.yml", "upstream.lock"].map(|path| world.read(path)),
        [FIRST, "mine", &lock]
    );
    assert_says(world.sync("--rev second pools --force"), 0, &[]);
    assert_eq!(
        ["pools/deep/p.yml", "uris/own.yml"].map(|path| world.read(path)),
        ["what: 3", "mine"]
    );
}

#[test]
fn bad_input_is_answered_with_the_remedy() {
    let world = World::new();
    assert_says(world.sync(""), 2, &["name a suite"]);
    assert_says(world.sync("uri"), 2, &["no files at source/uri/tests", "uris", "pools"]);
    assert_says(world.sync("--rev third uris"), 2, &["has no revision \"third\""]);
    assert_says(world.sync("--rev=--upload-pack=x uris"), 2, &["is no revision"]);
    assert_says(world.sync("../out=source/uris/tests"), 2, &["must be relative"]);
    assert_says(
        world.sync("uris uris/a.yml=source/uris/tests/a.yml"),
        2,
        &["would write uris/a.yml"],
    );
    assert_says(
        cargo_spec(&world.path("crate"), "sync --from ../absent uris"),
        2,
        &["check --from"],
    );
    assert_eq!(fs::read_dir(world.fixture("")).unwrap().count(), 0);

    assert_says(world.sync("uris"), 0, &[]);
    let lock = world.read("upstream.lock");
    for (from, to, says) in [
        ("\"version\": 1", "\"version\": 3", "upgrade"),
        ("\"uris/a.yml\"", "\"../Cargo.toml\"", "is damaged"),
        ("\"uris/a.yml\": \"", "\"uris/a.yml\": \"0", "is not the repository's"),
    ] {
        write(&world.fixture("upstream.lock"), &lock.replace(from, to));
        assert_says(world.sync("--force"), 2, &[says]);
    }
}

#[test]
#[cfg(unix)]
fn no_link_is_made_or_followed() {
    use std::os::unix::fs::symlink;

    let world = World::new();
    symlink("../../Cargo.toml", world.path("origin/source/uris/tests/link.yml")).unwrap();
    world.commit("third");
    assert_says(world.sync("uris"), 0, &["link.yml is a link"]);
    assert!(!world.fixture("uris/link.yml").is_symlink());

    fs::create_dir(world.path("outside")).unwrap();
    symlink(world.path("outside"), world.fixture("pools")).unwrap();
    assert_says(world.sync("pools --force"), 2, &["pools is a link"]);
    assert_eq!(fs::read_dir(world.path("outside")).unwrap().count(), 0);
}

#[test]
fn a_pulled_lock_is_followed_and_what_upstream_removed_goes() {
    let (world, colleague) = (World::new(), "crate/colleague");
    assert_says(world.sync("--rev first uris"), 0, &[]);
    assert_says(world.sync("--into colleague --rev second uris"), 0, &[]);
    fs::copy(world.path(colleague).join("upstream.lock"), world.fixture("upstream.lock")).unwrap();

    assert_says(world.sync("--check"), 1, &["uris/old/b.yml"]);
    assert_says(world.sync(""), 0, &[]);
    assert_eq!(world.read("uris/a.yml"), SECOND);
    assert!(!world.fixture("uris/old/b.yml").exists());
    assert_says(world.sync("--check"), 0, &["matches"]);
}

#[test]
fn line_ends_are_no_edit() {
    let world = World::new();
    assert_says(world.sync("--rev first uris"), 0, &[]);
    write(&world.fixture("uris/a.yml"), &FIRST.replace('\n', "\r\n"));
    assert_says(world.sync("--check"), 0, &["matches"]);
    assert_says(world.sync("--rev second"), 0, &[]);
    assert_eq!(world.read("uris/a.yml"), SECOND);
}

#[test]
fn a_suite_can_be_removed_but_not_with_an_edit_in_it() {
    let world = World::new();
    assert_says(world.sync("uris pools"), 0, &[]);
    assert_says(world.sync("--remove pool"), 2, &["pools"]);
    write(&world.fixture("uris/a.yml"), "mine");
    assert_says(world.sync("--remove uris"), 2, &["uris/a.yml has been edited"]);
    write(&world.fixture("uris/a.yml"), SECOND);
    assert_says(world.sync("--remove uris"), 0, &[]);
    assert!(!world.fixture("uris").exists() && !world.read("upstream.lock").contains("uris"));
    assert_says(world.sync("--check"), 0, &["matches"]);
}

/// Makes `name` a repository, beside the crate, whose one file is `tests/case.yml`.
fn other_repository(world: &World, name: &str, hash: &str) {
    write(&world.path(&format!("{name}/tests/case.yml")), &format!("from: {name}"));
    for command in [
        &format!("init --quiet --initial-branch=main --object-format={hash}"),
        "add .",
        "commit --quiet --message all",
    ] {
        world.git(&format!("-C ../{name} {command}"));
    }
}

#[test]
fn each_suite_keeps_its_own_repository() {
    let world = World::new();
    let sync = |arguments: &str| cargo_spec(&world.path("crate"), &format!("sync {arguments}"));
    other_repository(&world, "a", "sha1");
    other_repository(&world, "b", "sha256");
    let (_, said) = sync("a=tests --from ../a");
    assert!(!said.contains("MongoDB") && !said.contains("no runner"), "{said}");
    assert!(world.read("upstream.lock").contains("\"version\": 1"));
    assert_says(sync("b=tests --from ../b --rev main"), 0, &[]);
    assert_says(sync("whole=. --from ../b"), 0, &[]);
    let contents =
        || ["a/case.yml", "b/case.yml", "whole/tests/case.yml"].map(|path| world.read(path));
    assert_eq!(contents(), ["from: a", "from: b", "from: b"]);

    write(&world.path("b/tests/case.yml"), "from: later");
    world.git("-C ../b commit --quiet --all --message later");
    assert_says(sync("b --rev main"), 0, &[]);
    ["a", "b", "whole"].iter().for_each(|suite| fs::remove_dir_all(world.fixture(suite)).unwrap());
    assert_says(sync("--rev main"), 0, &[]);
    assert_eq!(contents(), ["from: a", "from: later", "from: b"]);
    assert_says(sync("--check"), 0, &["matches"]);
}

#[test]
fn a_locked_path_stays_however_its_suite_is_named() {
    let world = World::new();
    assert_says(world.sync("--rev second pools=source/pools/tests/deep"), 0, &[]);
    for (argument, content) in
        [("pools/", "what: 3"), ("pools@first", "what: 2"), ("pools", "what: 2")]
    {
        assert_says(world.sync(argument), 0, &[]);
        assert_eq!(world.read("pools/p.yml"), content, "{argument}");
    }
    assert_says(world.sync("pools=source/pools/tests"), 0, &[]);
    assert_eq!(world.read("pools/deep/p.yml"), "what: 3");
}

#[test]
fn a_clone_gives_the_locked_commit_of_a_suite_with_its_own_repository() {
    let world = World::new();
    let sync = |arguments: &str| cargo_spec(&world.path("crate"), &format!("sync {arguments}"));
    other_repository(&world, "b", "sha1");
    assert_says(world.sync("uris"), 0, &[]);
    assert_says(sync("b=tests --from ../b"), 0, &[]);
    fs::rename(world.path("b"), world.path("clone")).unwrap();
    write(&world.path("clone/tests/case.yml"), "from: later");
    world.git("-C ../clone commit --quiet --all --message later");

    for with_other_suite in [true, false] {
        let lock = world.read("upstream.lock");
        for named in ["", "b "] {
            fs::remove_dir_all(world.fixture("b")).unwrap();
            if with_other_suite {
                fs::remove_dir_all(world.fixture("uris")).unwrap();
            }
            assert_says(sync(&format!("{named}--from ../clone")), 0, &[]);
            assert_eq!(
                ["b/case.yml", "upstream.lock"].map(|path| world.read(path)),
                ["from: b", &lock]
            );
        }
        // A repository without the locked commit does not move the suite.
        assert_says(world.sync("b"), 2, &["has no revision"]);
        if with_other_suite {
            assert_says(sync("--remove uris"), 0, &[]);
        }
    }
    assert_says(sync("b --from ../clone --rev main"), 0, &[]);
    assert_eq!(world.read("b/case.yml"), "from: later");
}

#[test]
fn the_users_choice_of_hash_for_new_repositories_does_not_matter() {
    let world = World::new();
    let mut sync = Command::new(env!("CARGO_BIN_EXE_cargo-spec"));
    sync.args(["sync", "uris", "--from", "../origin"]).current_dir(world.path("crate"));
    let output = sync.env("GIT_DEFAULT_HASH", "sha256").output().unwrap();
    assert!(output.status.success(), "{output:?}");
}
