"""Copies the pinned mongodb crate into a folder, and adds our adapters to it as test modules."""

import json
import re
import shutil
import subprocess
import sys
from pathlib import Path

REPO = Path(__file__).resolve().parents[2]

# Each adapter goes in the module whose private items it needs.
ADAPTERS = {
    "src/client/session.rs": "session.rs",
    "src/cmap.rs": "pool.rs",
    "src/concern.rs": "concern.rs",
    "src/lib.rs": "mutation.rs",
    "src/sdam.rs": "selection.rs",
    "src/sdam/topology.rs": "sdam.rs",
}

# The variable PLANTED_BUG makes one of these methods of a session do nothing.
BUGS = {
    "never-pins": "pub(crate) fn pin_mongos(&mut self, address: ServerAddress) {",
    "never-unpins": "pub(crate) fn unpin(&mut self) {",
}


def locked_source() -> Path:
    """The registry's copy of the version in Cargo.lock, which cargo has checked against its hash."""
    command = ["cargo", "metadata", "--format-version=1", "--locked", f"--filter-platform={host()}"]
    packages = json.loads(subprocess.check_output(command, cwd=REPO))["packages"]
    return next(Path(p["manifest_path"]).parent for p in packages if p["name"] == "mongodb")


def host() -> str:
    return subprocess.check_output(["rustc", "--print", "host-tuple"], text=True).strip()


def patched_manifest(manifest: str) -> str:
    """The driver's own tests are left out, and with them what they depend on."""
    manifest = re.sub(r"^\[dev-dependencies\..*?(?=^\[)", "", manifest, flags=re.MULTILINE | re.DOTALL)
    runtime, core, planner = (json.dumps(str(REPO / f"spec-{name}")) for name in ("runtime", "core", "planner"))
    return f"""{manifest}
[dev-dependencies]
spec-runtime = {{ path = {runtime}, features = ["full"] }}
spec-core = {{ package = "spec-runtime-core", path = {core} }}
spec-planner = {{ path = {planner} }}
fastrand = "2"
serde_ignored = "0.1"
opentelemetry_sdk = {{ version = "0.31", default-features = false, features = ["trace"] }}
serde_json = "1"
pretty_assertions = "1"
# With this, features resolve as in the workspace, whose build of the driver is then reused.
tempfile = "3"

# The driver's warnings are not ours, and most come from its tests being left out.
[lints.rust.warnings]
level = "allow"
priority = -1

[profile.dev]
debug = "line-tables-only"
package."*".debug = false

[workspace]
"""


def copy_public_adapter(copy: Path) -> None:
    """Makes examples/official-driver a module of the driver, which can then see into its sessions."""
    source, own_state = REPO / "examples/official-driver/src", "crate::client::session::spec::state"
    edits = {
        r"\bcrate::": "crate::adapter::",
        r"\bmongodb::(?!(command|topology|server_selection|connection)\")": "crate::",
        r"(?<![:\w])bson::": "crate::bson::",
        r"impl IntoFuture": "impl std::future::IntoFuture",
        r"mod (bson|uri)_formats;\n": "",
        r"impl UnifiedDriver for SpecDriver \{": (
            r"\g<0> fn session_state(session: &ClientSession)"
            f" -> Result<spec_runtime::unified::SessionState, Error> {{ {own_state}(session) }}"
        ),
    }
    for file in source.rglob("*.rs"):
        text = file.read_text()
        for pattern, replacement in edits.items():
            text = re.sub(pattern, replacement, text)
        target = copy / "src/adapter" / file.relative_to(source).as_posix().replace("lib.rs", "mod.rs")
        target.parent.mkdir(parents=True, exist_ok=True)
        if not target.exists() or target.read_text() != text:
            target.write_text(text)


def plant_bugs(session: Path) -> None:
    text = session.read_text()
    for bug, signature in BUGS.items():
        if signature not in text:
            sys.exit(f"error: the driver no longer has `{signature}`; update BUGS in {__file__}")
        text = text.replace(signature, f'{signature} if std::env::var("PLANTED_BUG").as_deref() == Ok("{bug}") {{ return; }}')
    session.write_text(text)


def unpack(copy: Path) -> None:
    source = locked_source()
    stamp, recipe = copy / ".recipe", f"{source}\n{REPO}\n{Path(__file__).read_text()}"
    if stamp.exists() and stamp.read_text() == recipe:
        return
    shutil.rmtree(copy, ignore_errors=True)
    shutil.copytree(source, copy)
    shutil.copy(REPO / "Cargo.lock", copy)
    (copy / "Cargo.toml").write_text(patched_manifest((source / "Cargo.toml").read_text()))
    # The published crate lacks files that these modules need.
    for own_tests in [*copy.glob("src/**/test.rs"), copy / "src/otel/testing.rs"]:
        own_tests.write_text("")
    plant_bugs(copy / "src/client/session.rs")
    for module, adapter in ADAPTERS.items():
        path = json.dumps(str(REPO / "examples/official-internals" / adapter))
        with (copy / module).open("a") as file:
            file.write(f"\n#[cfg(test)]\n#[path = {path}]\npub(crate) mod spec;\n")
    with (copy / "src/lib.rs").open("a") as file:
        file.write("\n#[cfg(test)]\nmod adapter;\n")
    (copy / "known.yml").symlink_to(REPO / "examples/official-internals/known.yml")
    stamp.write_text(recipe)


if __name__ == "__main__":
    unpack(Path(sys.argv[1]))
    copy_public_adapter(Path(sys.argv[1]))
