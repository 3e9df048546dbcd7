//! Finds the name that the user's crate gives to `spec-runtime`.
//!
//! The manifest is scanned by line: a TOML parser would be the slowest thing that users compile.

use std::fs;
use std::path::Path;

const PACKAGE: &str = "spec-runtime";

/// The name of the runtime crate in the code of the crate in `crate_dir`.
pub(crate) fn runtime_name(crate_dir: &Path, workspace: &Path) -> String {
    let read = |folder: &Path| fs::read_to_string(folder.join("Cargo.toml")).unwrap_or_default();
    name_in(&read(crate_dir), &read(workspace)).replace('-', "_")
}

fn name_in(manifest: &str, workspace_manifest: &str) -> String {
    let renames =
        |(_, setting): &(String, String)| setting.contains(&format!("package=\"{PACKAGE}\""));
    let own = dependencies(manifest, false);
    let mut shared = dependencies(workspace_manifest, true).into_iter().filter(renames);
    let inherited = shared.find(|(name, _)| own.iter().any(|(used, _)| used == name));
    own.into_iter().find(renames).or(inherited).map_or_else(|| PACKAGE.to_owned(), |(name, _)| name)
}

/// Each line that sets something of a dependency, without spaces and with that dependency's name.
fn dependencies(manifest: &str, of_workspace: bool) -> Vec<(String, String)> {
    let mut found = Vec::new();
    let (mut table, mut key) = (String::new(), String::new());
    let mut open_braces = 0;
    for line in manifest.lines() {
        let line =
            line.split('#').next().unwrap_or_default().replace([' ', '\t'], "").replace('\'', "\"");
        if open_braces == 0 && line.starts_with('[') {
            table = line.replace(['[', ']'], "");
            continue;
        }
        if open_braces == 0 {
            key = line.split('=').next().unwrap_or_default().to_owned();
        }
        open_braces =
            (open_braces + line.matches('{').count()).saturating_sub(line.matches('}').count());
        let path = format!("{table}.{key}").replace('"', "");
        let mut parts = path
            .split('.')
            .skip_while(|part| !matches!(*part, "dependencies" | "dev-dependencies"));
        if let Some(name) = parts.nth(1).filter(|_| path.starts_with("workspace.") == of_workspace)
        {
            found.push((name.to_owned(), line));
        }
    }
    found
}

#[cfg(test)]
mod tests {
    use super::name_in;

    #[test]
    fn finds_every_way_to_write_a_rename() {
        for manifest in [
            "[dev-dependencies]\nspec = { package = \"spec-runtime\", version = \"1\" }",
            "[dependencies]\n\"spec\" = {\n  version = '1',\n  package = 'spec-runtime',\n}",
            "[dev-dependencies.spec]\nversion = \"1\"\npackage = \"spec-runtime\" # ours",
            "[target.'cfg(unix)'.dev-dependencies]\nspec.package = \"spec-runtime\"",
        ] {
            assert_eq!(name_in(manifest, ""), "spec", "{manifest}");
        }
    }

    #[test]
    fn a_workspace_rename_counts_only_where_it_is_inherited() {
        let workspace = "[workspace.dependencies]\nspec = { package = \"spec-runtime\" }";
        assert_eq!(name_in("[dev-dependencies]\nspec.workspace = true", workspace), "spec");
        assert_eq!(name_in("[dev-dependencies]\nspec-runtime = \"1\"", workspace), "spec-runtime");
    }

    #[test]
    fn comments_and_other_packages_are_no_rename() {
        let manifest = "[dependencies]\n# a = { package = \"spec-runtime\" }\nb = { package = \"spec-runtime-x\" }";
        assert_eq!(name_in(manifest, ""), "spec-runtime");
    }
}
