"""Times what `cargo spec` adds to a run by listing its tests, the merge of a large matrix, and its page."""

import json
import os
import shutil
import statistics
import subprocess
import time
from pathlib import Path

from contenders import HOME, REPO, RUNTIME

WORK = HOME / "reports"
CARGO_SPEC = str(REPO / "target/release/cargo-spec")
CELLS = 40
CELLS_ON_THE_PAGE = 12
CASES = 20_000
FORMATS = ["json", "xml", "md", "html"]


def measured(command: list[str], folder: Path) -> tuple[float, float]:
    """The seconds that a command takes, and its peak memory in MB. The command must succeed."""
    start = time.perf_counter()
    process = subprocess.Popen(command, cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status != 0:
        raise SystemExit(f"error: {' '.join(command)} failed in {folder}")
    return time.perf_counter() - start, usage.ru_maxrss / 1024


def crate(cases: int, wrong_every: int) -> Path:
    """A crate with one suite, in which one case in `wrong_every` fails. With 0, none does."""
    folder = WORK / f"crate-{cases}"
    tests = [
        {"description": f"An operation number {number} is answered as the specification says", "n": number}
        for number in range(cases)
    ]
    answer = f"if n % {wrong_every} == 0 {{ -1 }} else {{ n }}" if wrong_every else "n"
    for path, text in {
        "Cargo.toml": f'[workspace]\n[package]\nname = "reports"\nedition = "2024"\n[dev-dependencies]\n{RUNTIME}\n',
        "spec-files/a.json": json.dumps({"tests": tests}, indent=1),
        "tests/suite.rs": '#[spec_runtime::spec_tests("*.json")]\n'
        f'fn suite(case: spec_runtime::Case) {{ let n: i64 = case.get("n"); case.check("n", {answer}); }}\n',
    }.items():
        (folder / path).parent.mkdir(parents=True, exist_ok=True)
        (folder / path).write_text(text)
    return folder


def listing(rounds: int) -> None:
    print("\n### Listing\n\n| tests | runner | alone | under cargo spec | added |\n| --- | --- | ---: | ---: | ---: |")
    subjects = [
        ("1,000 cases", crate(1000, 0), []),
        ("the official adapter's own", REPO, ["--package", "official-driver", "--test", "spec"]),
    ]
    for title, folder, options in subjects:
        for runner in (["test"], ["nextest", "run"]):
            # The cases record their outcomes on both sides, so that only the program's own time differs.
            recording = ["env", f"SPEC_OUTCOMES={os.devnull}"]
            commands = [[*recording, "cargo", *runner, *options], [CARGO_SPEC, *runner, "--no-server", *options]]
            # The first round builds the tests.
            times = [[measured(command, folder)[0] for command in commands] for _ in range(rounds + 1)][1:]
            alone, ours = (statistics.median(column) for column in zip(*times, strict=True))
            print(f"| {title} | {runner[0]} | {alone:.2f} | {ours:.2f} | {ours - alone:.2f} |", flush=True)


def large_cell() -> Path:
    """The folder of a real run whose report is `cell.json`. One case in ten fails."""
    folder = crate(CASES, 10)
    command = [CARGO_SPEC, "test", "--no-server", "--report", "cell.json"]
    subprocess.run(command, cwd=folder, capture_output=True, check=False)
    total = json.loads((folder / "cell.json").read_text())["total"]
    if total["passed"] + total["failed"] != CASES:
        raise SystemExit(f"error: the cases in {folder} did not run")
    return folder


def merging() -> None:
    """Each cell is a copy of one real report under a label of its own."""
    folder = large_cell()
    cell = json.loads((folder / "cell.json").read_text())
    files = [f"{number}.json" for number in range(CELLS)]
    for name in files:
        (folder / name).write_text(json.dumps(cell | {"label": name}, indent=2))
    every_format = [word for extension in FORMATS for word in ("--report", f"all.{extension}")]
    print(f"\n### Cells of {CASES:,} cases\n\n| what is done | seconds | MB |\n| --- | ---: | ---: |")
    for title, arguments in {
        f"{CELLS // 10} are merged": [*files[: CELLS // 10], *every_format],
        f"{CELLS} are merged": [*files, *every_format],
        f"{CELLS} are compared with {CELLS}": ["all.json", "--against", "all.json", "--report", "comment.md"],
    }.items():
        seconds, megabytes = measured([CARGO_SPEC, "report", *arguments], folder)
        print(f"| {title} | {seconds:.1f} | {megabytes:.0f} |", flush=True)


def prepare() -> None:
    """`cargo spec` is built as `cargo install` builds it."""
    shutil.rmtree(WORK, ignore_errors=True)
    subprocess.run(["cargo", "build", "--quiet", "--release", "--package", "spec-runtime-cli"], cwd=REPO, check=True)


def run(rounds: int) -> None:
    prepare()
    listing(rounds)
    merging()


def page(rounds: int) -> None:
    """Each cell's failures get words of their own, as they would from its server, so no two cells share one."""
    prepare()
    folder = large_cell()
    text = (folder / "cell.json").read_text()
    files = [f"{number}.json" for number in range(CELLS_ON_THE_PAGE)]
    for name in files:
        cell = json.loads(text.replace('"message": "', f'"message": "On the server of {name}, '))
        (folder / name).write_text(json.dumps(cell | {"label": name}))
    measured([CARGO_SPEC, "report", *files, "--report", "large.html"], folder)
    script = '. scripts/lib/tools.sh; need_debian chromium; need_page_tools; node conformance/page/bench.js "$@"'
    subprocess.run(["bash", "-ec", script, "bench", str(rounds), folder / "large.html"], cwd=REPO, check=True)
