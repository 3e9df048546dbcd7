//! The examples in the README and the manual compile and pass.

use std::fs;

use spec_conformance::{Project, repository};

#[test]
fn every_rust_example_runs() {
    let dependencies = "mini-driver.path = '$REPO/examples/mini-driver'\nserde = { version = '1', features = ['derive'] }\n\
                        tokio = { version = '1', features = ['rt', 'macros'] }";
    let project = Project::new("manual", dependencies);
    project.copy(&repository().join("spec-files"), "spec-files");
    let pages = fs::read_dir(repository().join("docs"))
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .chain([repository().join("README.md")]);
    let mut source = String::new();
    for page in pages {
        let name = page.file_stem().unwrap().to_string_lossy().to_lowercase().replace('-', "_");
        for (index, block) in
            fs::read_to_string(&page).unwrap().split("```rust\n").skip(1).enumerate()
        {
            source += &format!("mod {name}_{index} {{\n{}}}\n", block.split("```").next().unwrap());
        }
    }
    let output = project.write("tests/spec.rs", source).run("cargo test");
    output.succeeded().omits("warning");

    // The README shows the tests that its first example makes.
    let readme = fs::read_to_string(repository().join("README.md")).unwrap();
    let shown: Vec<_> = readme.lines().filter_map(|line| line.strip_prefix("test ")).collect();
    assert!(!shown.is_empty());
    for line in shown {
        output.says(&format!("test readme_0::{line}"));
    }
}
