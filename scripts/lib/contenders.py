"""The crates that scripts/bench compares, and the fixtures that they are given."""

import itertools
import json
import os
import shutil
import subprocess
import time
from dataclasses import dataclass, field
from pathlib import Path

REPO = Path(__file__).resolve().parents[2]
HOME = REPO / "target/bench"

OURS = "spec_tests"
LEAN = "spec_tests lean"
BASELINE = "spec_tests lean at 3c1efbc"
DECLARED = "spec_tests with a selector and a known file"
MODULE = "spec_tests on a module"
MACRO_PEERS = ["rstest", "dir-test", "test_each_file"]
OWN_HARNESS = "datatest-stable"
FLOOR = "empty tests"
ADAPTED = "spec_tests on the official adapter"
RELEASED = "spec_tests of 764bb77 on the official adapter"
HAND_WRITTEN = "hand-written tests"

# Ours comes from git, as users get it. Cargo would build a path dependency incrementally, which the
# peers, from the registry, are spared.
GIT = f"git = {json.dumps(REPO.as_uri())}"
RUNTIME = f"spec-runtime = {{ {GIT} }}"
FUNCTION_FORM = (
    '#[spec_runtime::spec_tests("**/*.yml")]\n'
    "fn suite(case: spec_runtime::Case) { std::hint::black_box(case.value()); }"
)
YAML = 'serde_yaml = "=0.9.34"'
PARSE = """
fn parse(text: &str) {
    // A few upstream files are beyond serde_yaml; the time is spent all the same.
    let _ = std::hint::black_box(serde_yaml::from_str::<serde_yaml::Value>(text));
}
"""
OFFICIAL = f'spec-runtime = {{ {GIT}, features = ["unified"] }}\nofficial-driver = {{ {GIT} }}'
ADAPTED_FORM = '#[spec_runtime::spec_tests("**/*.yml")] mod suite { type Driver = official_driver::SpecDriver; }'
LINK_ADAPTER = """
fn run(index: usize) {
    use {official_driver::SpecDriver as D, spec_runtime::{ClientDriver, unified::UnifiedDriver}};
    std::hint::black_box((index, [
        D::connect as *const (), D::close as _, D::database as _, D::collection as _, D::bucket as _,
        D::session as _, D::session_id as _, D::advance_cluster_time as _, D::run as _,
        D::with_transaction as _, D::next as _, D::close_cursor as _, D::end_session as _,
    ]));
}
"""

# Each contender's dev-dependencies and test file. Every test parses its own fixture.
CONTENDERS: dict[str, tuple[str, str]] = {
    OURS: (RUNTIME, FUNCTION_FORM),
    LEAN: (f"spec-runtime = {{ {GIT}, default-features = false }}", FUNCTION_FORM),
    BASELINE: (f'spec-runtime = {{ {GIT}, rev = "3c1efbc", default-features = false }}', FUNCTION_FORM),
    DECLARED: (RUNTIME, FUNCTION_FORM.replace('.yml"', '.yml", cases = "$.tests[?@.operations]", known = "known.yml"')),
    # This one also runs each case on the mini driver, waits included.
    MODULE: (
        f"{RUNTIME}\nmini-driver = {{ {GIT} }}",
        '#[spec_runtime::spec_tests("**/*.yml")] mod suite { type Driver = mini_driver::SpecDriver; }',
    ),
    ADAPTED: (OFFICIAL, ADAPTED_FORM),
    RELEASED: (OFFICIAL.replace(GIT, f'{GIT}, rev = "764bb77"'), ADAPTED_FORM),
    # `Crate.write_by_hand` adds the tests.
    HAND_WRITTEN: (OFFICIAL, LINK_ADAPTER),
    "rstest": (
        f'rstest = {{ version = "=0.29.1", default-features = false }}\n{YAML}',
        '#[rstest::rstest] fn suite(#[files("spec-files/**/*.yml")] #[mode = str] text: &str) { parse(text); }' + PARSE,
    ),
    "dir-test": (
        f'dir-test = "=0.4.1"\n{YAML}',
        '#[dir_test::dir_test(dir: "$CARGO_MANIFEST_DIR/spec-files", glob: "**/*.yml")]\n'
        "fn suite(fixture: dir_test::Fixture<&str>) { parse(fixture.content()); }" + PARSE,
    ),
    "test_each_file": (
        f'test_each_file = "=0.3.7"\n{YAML}',
        'test_each_file::test_each_file! { in "./spec-files" => parse }' + PARSE,
    ),
    OWN_HARNESS: (
        f'datatest-stable = "=0.3.3"\n{YAML}',
        "fn suite(_: &std::path::Path, text: String) -> datatest_stable::Result<()> { parse(&text); Ok(()) }\n"
        'datatest_stable::harness! { { test = suite, root = "spec-files", pattern = r"\\.yml$" } }' + PARSE,
    ),
}

# On toml-test, every test parses its input with the toml crate, and its expected JSON if it has any.
TOML = 'toml = { version = "1", default-features = false, features = ["parse", "serde", "std"] }\nserde_json = "1"'
PARSE_TOML = """
fn parse(input: &[u8]) { let _ = std::hint::black_box(toml::from_slice::<toml::Table>(input)); }
#[allow(dead_code)]
fn open(path: &std::path::Path) {
    parse(&std::fs::read(path).unwrap());
    if let Ok(json) = std::fs::read(path.with_extension("json")) {
        std::hint::black_box(serde_json::from_slice::<serde_json::Value>(&json).unwrap());
    }
}
"""
# dir-test includes each file as text, so it cannot take those that are not UTF-8.
TOML_CONTENDERS: dict[str, tuple[str, str]] = {
    LEAN: (
        f"{CONTENDERS[LEAN][0]}\n{TOML}",
        '#[spec_runtime::spec_tests("*.toml", read = "bytes", beside(expected = "{stem}.json"))]\n'
        "fn suite(case: spec_runtime::Case) { parse(case.bytes());"
        ' if let Some(json) = case.beside("expected") { std::hint::black_box(json.value()); } }' + PARSE_TOML,
    ),
    "rstest": (
        CONTENDERS["rstest"][0].replace(YAML, TOML),
        '#[rstest::rstest] fn suite(#[files("spec-files/*.toml")] path: std::path::PathBuf) { open(&path); }'
        + PARSE_TOML,
    ),
    "test_each_file": (
        CONTENDERS["test_each_file"][0].replace(YAML, TOML),
        'test_each_file::test_each_path! { for ["toml"] in "./spec-files" => |[path]: [_; 1]| open(path) }'
        + PARSE_TOML,
    ),
}


@dataclass
class Crate:
    name: str
    folder: Path
    test_count: int
    # Whether the suite is a module of the library, and not an integration test.
    is_in_src: bool
    variables: dict[str, str] = field(default_factory=dict)

    @property
    def source(self) -> Path:
        return self.folder / ("src/suite.rs" if self.is_in_src else "tests/suite.rs")

    @property
    def cargo_test(self) -> list[str]:
        return ["cargo", "test", "--offline", *(["--lib"] if self.is_in_src else ["--test", "suite"])]

    def test_names(self) -> list[str]:
        command = [*self.cargo_test, "--quiet", "--", "--list"]
        listing = subprocess.check_output(command, cwd=self.folder, env=self.environment, text=True)
        return [line.removesuffix(": test") for line in listing.splitlines() if line.endswith(": test")]

    def edit_driver(self) -> None:
        """Gives the library's one function a body that it has not had before."""
        driver = f"pub fn answer() -> u64 {{ {time.time_ns()} }}"
        (self.folder / "src/lib.rs").write_text(f"#[cfg(test)] mod suite;\n{driver}\n")

    def write_by_hand(self, names: list[str]) -> None:
        """Adds an ignored test for each of `names`, in the same modules."""

        def items(paths: list[list[str]]) -> str:
            parts: list[str] = []
            for name, group in itertools.groupby(paths, key=lambda path: path[0]):
                inside = [path[1:] for path in group]
                test = f'#[test] #[ignore = "needs a server"] fn {name}() {{ crate::suite::run({len(parts)}); }}'
                parts.append(f"mod {name} {{ {items(inside)} }}" if inside[0] else test)
            return "\n".join(parts)

        self.source.write_text(LINK_ADAPTER + items([name.split("::")[1:] for name in names]))

    def declare_known(self, count: int) -> None:
        """Skips `count` tests through the known file, half by name and half with a wildcard."""
        names = [name for name in self.test_names() if not name.endswith("suite_is_current")]
        # Such a wildcard covers its own test alone.
        tests = [name if index % 2 else f"{name[:-1]}{{{name[-1]},_0}}" for index, name in enumerate(names[-count:])]
        entries = "".join(f"  - test: {json.dumps(test)}\n    skip: a reason\n" for test in tests)
        (self.folder / "known.yml").write_text(f"version: 1\ncases:\n{entries}")
        self.test_count -= count

    @property
    def environment(self) -> dict[str, str]:
        ours = ("CARGO_TARGET_DIR", "SPEC_SERVER", "MONGODB_URI")
        return {name: value for name, value in os.environ.items() if name not in ours} | self.variables


@dataclass
class Workload:
    name: str
    files: list[Path]
    contenders: dict[str, tuple[str, str]] = field(default_factory=CONTENDERS.copy)

    @staticmethod
    def one_case_files(upstream: Path, count: int) -> "Workload":
        files = sorted([*upstream.glob("cmap/*.yml"), *upstream.glob("server-selection/**/*.yml")])
        return Workload(f"files-{count}", list(itertools.islice(itertools.cycle(files), count)))

    @staticmethod
    def unified(upstream: Path, copies: int) -> "Workload":
        return Workload(f"unified-{copies}", sorted(upstream.glob("unified/*/*.yml")) * copies)

    @staticmethod
    def toml_crates(suites: Path, copies: int, names: list[str]) -> list[Crate]:
        files = sorted(suites.glob("toml/**/*.toml")) * copies
        workload = Workload(f"toml-{copies}", files, TOML_CONTENDERS)
        return [workload.crate(name, len(files) + (name == LEAN), is_in_src=False) for name in names]

    def crates(self, names: list[str], is_in_src: bool = False) -> list[Crate]:
        twins = [json.loads(file.with_suffix(".json").read_text()) for file in self.files]
        cases = sum(len(twin.get("tests", [twin])) for twin in twins)
        with_no_server = sum(twin.get("style") != "integration" for twin in twins)
        # Ours have `suite_is_current` besides. The peers stop at a test per file.
        counts = dict.fromkeys([OURS, LEAN, BASELINE, DECLARED], cases + 1) | {MODULE: with_no_server + 1, FLOOR: cases}
        return [self.crate(name, counts.get(name, len(self.files)), is_in_src) for name in names]

    def crate(self, name: str, test_count: int, is_in_src: bool) -> Crate:
        place = f"{self.name}-in-src" if is_in_src else self.name
        crate = Crate(name, HOME / place / name.replace(" ", "-"), test_count, is_in_src)
        empty_tests = "".join(f"#[test] fn case_{index}() {{}}\n" for index in range(test_count))
        dependencies, source = ("", empty_tests) if name == FLOOR else self.contenders[name]
        shutil.rmtree(crate.folder / "spec-files", ignore_errors=True)
        for folder in (crate.source.parent, crate.folder / "spec-files"):
            folder.mkdir(parents=True, exist_ok=True)
        if name == OWN_HARNESS:
            dependencies += '\n[[test]]\nname = "suite"\nharness = false'
        package = crate.folder.name
        manifest = f'[workspace]\n[package]\nname = "{package}"\nedition = "2024"\n[dev-dependencies]\n{dependencies}\n'
        (crate.folder / "Cargo.toml").write_text(manifest)
        crate.source.write_text(source)
        (crate.folder / "known.yml").write_text("")
        if is_in_src:
            crate.edit_driver()
        for index, file in enumerate(self.files):
            stem = file.stem.replace("-", "_").replace(".", "_").lower()
            copy = crate.folder / f"spec-files/f{index}_{stem}{file.suffix}"
            shutil.copyfile(file, copy)
            if file.suffix == ".toml" and file.with_suffix(".json").exists():
                shutil.copyfile(file.with_suffix(".json"), copy.with_suffix(".json"))
        (crate.folder / "Cargo.lock").unlink(missing_ok=True)
        subprocess.run(["cargo", "fetch", "--quiet"], cwd=crate.folder, check=True)
        return crate
