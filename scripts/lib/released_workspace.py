"""Prepares a copy of a release for the compatibility check.

Arguments: the copy's folder, `released` or `today` for the crates that it is to be built against, and its commit.
"""

import json
import re
import shutil
import sys
from pathlib import Path

REPO = Path(__file__).resolve().parents[2]
CRATES = ["spec-cli", "spec-core", "spec-macros", "spec-planner", "spec-runtime"]


def manual_examples(copy: Path) -> str:
    """Each Rust example of the README and the manual, as a module."""
    modules = []
    for page in [copy / "README.md", *sorted(copy.glob("docs/*.md"))]:
        name = page.stem.lower().replace("-", "_")
        blocks = re.findall(r"^```rust\n(.*?)^```", page.read_text(), flags=re.MULTILINE | re.DOTALL)
        modules += [f"mod {name}_{index} {{\n{block}}}\n" for index, block in enumerate(blocks)]
    return "//! The manual's examples.\n" + "".join(modules)


def keep_only_suites(conformance: Path) -> None:
    """The release's own test helpers use private API, which is no promise. Its suites do not."""
    macros = "mod suites;\n" if (conformance / "src/suites.rs").exists() else ""
    (conformance / "src/lib.rs").write_text(f"//! Only the suites are kept.\n{macros}")
    (conformance / "build.rs").write_text(
        '//! Turns on the suites over upstream files, if there are any.\nfn main() {\n'
        '    println!("cargo::rustc-check-cfg=cfg(upstream, before_4_4_7)");\n'
        '    println!("cargo::rerun-if-env-changed=SPEC_UPSTREAM");\n'
        '    if std::env::var_os("SPEC_UPSTREAM").is_some() { println!("cargo::rustc-cfg=upstream"); }\n}\n'
    )
    main = conformance / "tests/upstream/main.rs"
    main.write_text(re.sub(r"^mod (invalid|reader|valid_fail);\n", "", main.read_text(), flags=re.MULTILINE))
    manifest = conformance / "Cargo.toml"
    text = re.sub(r"^(spec-core|spec-planner|spec-runtime-cli|toml|url).*\n", "", manifest.read_text(), flags=re.MULTILINE)
    text = text.replace("tokio.workspace = true", 'serde.workspace = true\ntokio = { workspace = true, features = ["macros"] }')
    manifest.write_text(text)


def use_todays_crates(copy: Path) -> None:
    manifest = copy / "Cargo.toml"
    text = manifest.read_text()
    for crate in CRATES:
        shutil.rmtree(copy / crate, ignore_errors=True)
        text = text.replace(f'path = "{crate}"', f"path = {json.dumps(str(REPO / crate))}").replace(f'"{crate}", ', "")
    manifest.write_text(re.sub(r"^spec-(core|planner) = .*\n", "", text, flags=re.MULTILINE))


def set_apart(copy: Path, side: str, release: str) -> None:
    """Cargo would take the copy's packages for the repository's, if they had the same version."""
    manifest = copy / "Cargo.toml"
    text, version = manifest.read_text().replace('"spec-cli", ', "").replace(', "spec-cli/former-name"', ""), f"0.0.0-{side}-{release}"
    if side == "released":
        text = re.sub(r'version = "(=?)0\.1\.0"', rf'version = "\g<1>{version}"', text)
        # With today's features, the mongodb crate is not compiled again.
        text = text.replace('"compat-3-3-0"', '"compat-3-0-0", "compat-3-3-0"')
    else:
        text = text.replace('\nversion = "0.1.0"', f'\nversion = "{version}"')
    manifest.write_text(text)


def main(copy: Path, side: str, release: str) -> None:
    set_apart(copy, side, release)
    keep_only_suites(copy / "conformance")
    (copy / "conformance/tests/manual.rs").write_text(manual_examples(copy))
    # With today's lock file, the dependencies that are compiled already are used again.
    shutil.copy(REPO / "Cargo.lock", copy)
    if side == "today":
        use_todays_crates(copy)


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2], sys.argv[3])
