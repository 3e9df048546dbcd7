//! The plan cache changes how long a suite takes to load, and nothing else.

use std::fs;
use std::path::Path;

use spec_core::files::find;
use spec_core::files::glob::Glob;
use spec_planner::mongodb::Runners;
use spec_planner::plan::{self, Cases, Plan, Settings};

const UNIFIED: &str = "{schemaVersion: '1.0', tests: [{description: a}, {skipReason: why}], z: 1}";

fn packed(folder: &Path, settings: &Settings, cache: Option<&Path>) -> (Vec<u8>, String) {
    let files = find::suite(folder, &Glob::new("*.yml").unwrap(), &[], None).unwrap();
    let fixtures = plan::load(&files, settings, cache).into_iter().map(Result::unwrap);
    plan::pack(&Plan::new(fixtures.collect(), "", settings))
}

#[track_caller]
fn assert_same_with_cache(folder: &Path, settings: &Settings) {
    let fresh = packed(folder, settings, None);
    for _ in 0..2 {
        assert_eq!(packed(folder, settings, Some(&folder.join("cache"))), fresh);
    }
}

#[test]
fn an_edit_or_another_setting_is_never_missed() {
    let folder = tempfile::tempdir().unwrap();
    for content in [UNIFIED, &UNIFIED.replace("z: 1", "z: 2"), "whole: file"] {
        fs::write(folder.path().join("a.yml"), content).unwrap();
        assert_same_with_cache(folder.path(), &Settings::default());
    }
    fs::write(folder.path().join("a.yml"), UNIFIED).unwrap();
    let server = "6.0.5 single".parse().ok();
    for settings in [
        Settings::default(),
        Runners::default().into_settings(),
        Runners { server, ..Runners::default() }.into_settings(),
        Settings { cases: Cases::WholeFiles, ..Settings::default() },
    ] {
        assert_same_with_cache(folder.path(), &settings);
    }
}

#[test]
fn a_cache_that_is_cut_short_or_cannot_be_written_does_no_harm() {
    let (folder, settings) = (tempfile::tempdir().unwrap(), Settings::default());
    let (folder, cache) = (folder.path(), folder.path().join("cache"));
    fs::write(folder.join("a.yml"), UNIFIED).unwrap();
    let fresh = packed(folder, &settings, Some(&cache));
    let whole = fs::read(&cache).unwrap();
    for length in (0..whole.len()).step_by(7) {
        fs::write(&cache, &whole[..length]).unwrap();
        assert_eq!(packed(folder, &settings, Some(&cache)), fresh, "cut at {length}");
    }
    assert_eq!(packed(folder, &settings, Some(&folder.join("gone/cache"))), fresh);
    assert!(!folder.join("gone").exists());
}

#[test]
fn a_plan_really_comes_from_the_cache() {
    let (folder, settings) = (tempfile::tempdir().unwrap(), Settings::default());
    let (folder, cache) = (folder.path(), folder.path().join("cache"));
    fs::write(folder.join("a.yml"), "tests: [{description: Plan It}]").unwrap();
    packed(folder, &settings, Some(&cache));
    // This spelling is in the plan alone, and not in the fixture that it is compared by.
    let mut stored = fs::read(&cache).unwrap();
    let at = stored.windows(7).position(|bytes| bytes == b"plan_it").unwrap();
    stored[at..at + 7].copy_from_slice(b"planted");
    fs::write(&cache, stored).unwrap();
    assert!(packed(folder, &settings, Some(&cache)).1.contains("a::planted"));
}
