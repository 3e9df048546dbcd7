//! Rebuilds the tests when a fixture is added.

fn main() {
    println!("cargo::rerun-if-changed=spec-files");
}
