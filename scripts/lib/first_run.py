"""Times the README's three commands from nothing, beside an earlier release."""

import os
import shutil
import statistics
import subprocess
import time
from pathlib import Path

from contenders import HOME, REPO

BASELINE = "84f3bdd"
WORK = HOME / "first-run"


def timed(command: str, folder: Path) -> float:
    start = time.perf_counter()
    with (WORK / "log").open("w") as log:
        subprocess.run(command, shell=True, check=True, cwd=folder, stdout=log, stderr=log)
    return time.perf_counter() - start


def run(upstream: Path) -> None:
    """Crates and MongoDB are downloaded beforehand, and the fixtures come from a local mirror."""
    shutil.rmtree(WORK, ignore_errors=True)
    shutil.copytree(upstream / "cmap", WORK / "mirror/source/connection-monitoring-and-pooling/tests/cmap-format")
    author = "-c user.name=bench -c user.email=bench@example.invalid"
    timed(f"git init && git add . && git {author} commit --message all", WORK / "mirror")
    timed("cargo spec env --mongodb 8.0", REPO)
    cache = Path(os.environ.get("XDG_CACHE_HOME", Path.home() / ".cache"))
    mongod = next(cache.glob("cargo-spec/mongodb/8.0*/**/bin/mongod"))
    print("\n### From nothing to a green run\n\n| commit | install | init | test | sum | check of upstream |")
    print("| --- | ---: | ---: | ---: | ---: | ---: |")
    for revision in (BASELINE, "HEAD"):
        commit = subprocess.check_output(["git", "rev-parse", revision], cwd=REPO, text=True).strip()
        crate = WORK / revision
        (crate / "src").mkdir(parents=True)
        (crate / "src/lib.rs").touch()
        (crate / "Cargo.toml").write_text('[package]\nname = "first"\nedition = "2024"\n[workspace]\n')
        # The repository's own alias for `cargo spec` is in reach here, so the program is named directly.
        program = crate / "bin/cargo-spec"
        commands = [
            f"cargo install spec-runtime-cli --git {REPO.as_uri()} --rev {commit} --root .",
            f"{program} init cmap --from ../mirror",
            f"{program} test --mongod {mongod}",
        ]
        times = [timed(command, crate) for command in commands]
        check = statistics.median(timed(f"{program} check {upstream}; true", crate) for _ in range(5))
        print(f"| {revision} | {' | '.join(f'{seconds:.1f}' for seconds in [*times, sum(times)])} | {check:.2f} |", flush=True)
