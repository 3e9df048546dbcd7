//! Runs `cargo spec` as a user would.

use std::fs;
use std::path::Path;
use std::process::Command;

/// The exit code, and all that was printed.
pub(crate) fn cargo_spec(folder: &Path, arguments: &str) -> (i32, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_cargo-spec"));
    let output = command
        .arg("spec")
        .args(arguments.split(' '))
        .env_remove("MONGODB_URI")
        .env_remove("MONGODB_URIS")
        .current_dir(folder)
        .output()
        .unwrap();
    (
        output.status.code().unwrap(),
        String::from_utf8([output.stdout, output.stderr].concat()).unwrap(),
    )
}

pub(crate) fn folder(files: &[(&str, &str)]) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    files.iter().for_each(|(name, text)| write(&folder.path().join(name), text));
    folder
}

pub(crate) fn write(path: &Path, text: &str) {
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    fs::write(path, text).unwrap();
}

#[track_caller]
pub(crate) fn assert_says((code, output): (i32, String), expected_code: i32, expected: &[&str]) {
    assert_eq!(code, expected_code, "{output}");
    expected.iter().for_each(|text| assert!(output.contains(text), "no {text:?} in:\n{output}"));
}
