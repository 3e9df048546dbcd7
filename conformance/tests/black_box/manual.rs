//! The examples in the README and the manual compile and pass, and their links lead somewhere.

use std::fs;
use std::path::PathBuf;

use spec_conformance::{Project, repository};

/// Each page, with its text.
fn pages() -> Vec<(PathBuf, String)> {
    let manual =
        fs::read_dir(repository().join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let front = ["README.md", "CONTRIBUTING.md"].map(|name| repository().join(name));
    manual
        .filter(|page| page.extension().is_some_and(|kind| kind == "md"))
        .chain(front)
        .map(|page| (page.clone(), fs::read_to_string(page).unwrap()))
        .collect()
}

#[test]
fn every_rust_example_runs_as_its_page_shows() {
    let dependencies = "mini-driver.path = '$REPO/examples/mini-driver'\nserde = { version = '1', features = ['derive'] }\n\
                        tokio = { version = '1', features = ['rt', 'macros'] }";
    let project = Project::new("manual", dependencies);
    project.copy(&repository().join("spec-files"), "spec-files");
    let (mut source, mut shown) = (String::new(), Vec::new());
    for (page, text) in pages() {
        let name = page.file_stem().unwrap().to_string_lossy().to_lowercase().replace('-', "_");
        for (index, block) in text.split("```rust\n").skip(1).enumerate() {
            let (code, after) = block.split_once("```").unwrap();
            source += &format!("mod {name}_{index} {{\n{code}}}\n");
            let fenced = after.split("```").skip(1).step_by(2);
            let results = fenced.flat_map(str::lines).filter_map(|line| line.strip_prefix("test "));
            shown.extend(results.map(|result| format!("test {name}_{index}::{result}\n")));
        }
    }
    let output = project.write("tests/spec.rs", source).run("cargo test");
    output.succeeded().omits("warning");
    assert!(!shown.is_empty());
    for line in shown {
        output.says(&line);
    }
}

#[test]
fn every_link_leads_to_a_file_and_a_heading() {
    let anchor = |heading: &str| {
        let words = heading.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
        words.replace(|c: char| !c.is_alphanumeric() && c != '-', "")
    };
    for (page, text) in pages() {
        let links = text.split("](").skip(1).map(|rest| rest.split(')').next().unwrap());
        for link in links.filter(|link| !link.starts_with("https://")) {
            let (file, heading) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            let target = fs::read(target)
                .map(|bytes| String::from_utf8_lossy(&bytes).into_owned())
                .unwrap_or_else(|error| panic!("{}: {link}: {error}", page.display()));
            let mut headings = target.lines().filter(|line| line.starts_with('#')).map(anchor);
            assert!(
                heading.is_empty() || headings.any(|own| own == heading),
                "{}: {link}",
                page.display()
            );
        }
    }
}

/// Other tests compile and run these files.
#[test]
fn the_first_adapters_are_shown_as_they_are() {
    let read = |path| fs::read_to_string(repository().join(path)).unwrap();
    let page = read("docs/test-a-driver.md");
    let shown =
        page.split("```rust,no_run\n").skip(1).map(|rest| rest.split("```").next().unwrap());
    assert_eq!(
        Vec::from_iter(shown),
        ["spec-cli/templates/cmap.rs", "examples/first-adapter.rs"].map(read)
    );
}
