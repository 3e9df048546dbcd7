//! Finds out where nextest will write its JUnit report.
//!
//! A tool's configuration can ask for that report, but the user's own outranks it. So if the user's
//! profile has a report already, that one is read, and the user still gets it.

use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};

use toml_edit::{DocumentMut, Item, Value};

use crate::runs::arguments::Arguments;
use crate::runs::error::Result;
use crate::runs::session::Session;
use crate::system::files;

/// A chain of profiles that is longer than this is a cycle, which nextest refuses.
const MAX_INHERITANCE: usize = 100;

pub(super) struct JunitReport {
    pub(super) path: PathBuf,
    /// The argument that has nextest write it, unless it does so anyway.
    pub(super) argument: Option<OsString>,
}

/// Arranges for a JUnit report from a run in the workspace at `root`.
pub(super) fn junit_report(session: &Session<'_>, root: &Path) -> Result<JunitReport> {
    let profile = session.arguments.values(&["-P", "--profile"]).last().map(ToOwned::to_owned);
    let profile =
        profile.or_else(|| session.variable("NEXTEST_PROFILE")).unwrap_or("default".into());
    let (profile, configs) = (profile.to_string_lossy(), configs(session.arguments, root));
    let setting = |keys: &[&str]| {
        configs.iter().find_map(|config| {
            keys.iter().try_fold(config.as_item(), |item, key| item.get(key)).and_then(Item::as_str)
        })
    };
    let parent = |name: &&str| {
        (*name != "default").then(|| setting(&["profile", name, "inherits"]).unwrap_or("default"))
    };
    let mut lineage = std::iter::successors(Some(&*profile), parent).take(MAX_INHERITANCE);
    if let Some(users) = lineage.find_map(|name| setting(&["profile", name, "junit", "path"])) {
        let store = root.join(setting(&["store", "dir"]).unwrap_or("target/nextest"));
        let path = store.join(&*profile).join(users);
        return Ok(JunitReport { path, argument: None });
    }
    let [path, config] = ["junit.xml", "nextest.toml"].map(|name| session.folder.join(name));
    let text =
        format!("[profile.default.junit]\npath = {}\n", Value::from(&*path.to_string_lossy()));
    files::write(&config, text.as_bytes())?;
    let mut argument = OsString::from("--tool-config-file=cargo-spec:");
    argument.push(config);
    Ok(JunitReport { path, argument: Some(argument) })
}

/// The user's configuration, and then that of each other tool. Nextest has checked them already.
fn configs(arguments: &Arguments, root: &Path) -> Vec<DocumentMut> {
    let named = arguments.values(&["--config-file"]).last().map(PathBuf::from);
    let of_tools = arguments
        .values(&["--tool-config-file"])
        .filter_map(|value| Some(PathBuf::from(value.to_str()?.split_once(':')?.1)));
    let paths =
        [named.unwrap_or_else(|| root.join(".config/nextest.toml"))].into_iter().chain(of_tools);
    paths.filter_map(|path| fs::read_to_string(path).ok()?.parse().ok()).collect()
}
