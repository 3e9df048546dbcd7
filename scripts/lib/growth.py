"""Times suites of one large file, at one size and at ten times that size."""

import json
import statistics
import subprocess
import time
from dataclasses import dataclass

from contenders import HOME, REPO, RUNTIME

CARGO_SPEC = str(REPO / "target/debug/cargo-spec")
SMALL = 1000
# Ten times the input may take this many times as long.
MOST_GROWTH = 12


@dataclass
class Shape:
    options: str
    body: str
    command: list[str]
    exit_code: int = 0
    # Whether the file is one object with many keys, and not an array of many cases.
    is_map: bool = False
    # The entry that the known file has for each case, with {0} for the case's number.
    entry: str = ""


TEST = ["cargo", "test", "--offline", "--test", "suite"]
BLESS = [CARGO_SPEC, "bless", "--no-server"]
KNOWN = 'known = "known.yml"'
ENTRY = "  - test: suite::%s_{0} # a comment\n    expect_fail: reason {0}\n    message: does not match\n"
WRONG = 'case.check("n", -1);'
SHAPES = {
    "cases in one file, under strict(whole_file)": Shape("strict(whole_file)", 'case.get::<u32>("n");', TEST),
    "failing cases in one file": Shape("", WRONG, TEST, exit_code=101),
    "bless of that many failures": Shape(KNOWN, WRONG, BLESS),
    "bless of that many entries whose fixture is renamed": Shape(KNOWN, WRONG, BLESS, entry=ENTRY % "old::key"),
    "bless of that many entries whose cases are gone": Shape(KNOWN, WRONG, BLESS, entry=ENTRY % "a::gone"),
    "bless of that many entries whose cases pass": Shape(KNOWN, "let _ = case;", BLESS, entry=ENTRY % "a::key"),
    "check of a map with that many keys": Shape("per_file, strict", 'case.check("", case.value());', TEST, is_map=True),
}


def seconds(shape: Shape, size: int) -> float:
    folder = HOME / "growth"
    keys = {f"key {number}": number for number in range(size)}
    fixture = keys if shape.is_map else {"tests": [{"name": name, "n": number} for name, number in keys.items()]}
    for path, text in {
        "Cargo.toml": f'[workspace]\n[package]\nname = "growth"\nedition = "2024"\n[dev-dependencies]\n{RUNTIME}\n',
        "known.yml": "version: 1\ncases:\n" + "".join(map(shape.entry.format, range(size))),
        "spec-files/a.json": json.dumps(fixture, indent=1),
        "tests/suite.rs": f'#[spec_runtime::spec_tests("*.json", {shape.options})]\n'
        f"fn suite(case: spec_runtime::Case) {{ {shape.body} }}\n",
    }.items():
        (folder / path).parent.mkdir(parents=True, exist_ok=True)
        (folder / path).write_text(text)
    subprocess.run(["cargo", "test", "--quiet", "--no-run"], cwd=folder, check=True)
    start = time.perf_counter()
    ran = subprocess.run(shape.command, cwd=folder, capture_output=True, check=False)
    if ran.returncode != shape.exit_code:
        raise SystemExit(ran.stderr.decode()[-2000:])
    return time.perf_counter() - start


def run(rounds: int) -> None:
    subprocess.run(["cargo", "spec", "--version"], cwd=REPO, check=True, capture_output=True)
    (HOME / "growth/Cargo.lock").unlink(missing_ok=True)
    print(f"\n### Growth\n\n| shape | {SMALL:,} | {10 * SMALL:,} | factor |\n| --- | ---: | ---: | ---: |")
    for title, shape in SHAPES.items():
        small, large = (
            statistics.median(seconds(shape, size) for _ in range(max(rounds // 5, 1))) for size in (SMALL, 10 * SMALL)
        )
        verdict = "" if large / small <= MOST_GROWTH else f" (over {MOST_GROWTH})"
        print(f"| {title} | {small:.2f} | {large:.2f} | {large / small:.1f}{verdict} |", flush=True)
