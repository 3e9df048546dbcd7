"""Checks how many of upstream's cases passed, so that none can slip into being ignored unnoticed.

Arguments: a JSON conformance report, then `PART=N` for "the suites with PART in their name pass N".
"""

import json
import sys
from pathlib import Path


def main(report: Path, expectations: list[str]) -> None:
    suites = json.loads(report.read_text())["suites"]
    for part, expected in (expectation.split("=") for expectation in expectations):
        passed = sum(suite["passed"] for name, suite in suites.items() if part in f"{name}$")
        if passed != int(expected):
            sys.exit(f"error: {passed} cases passed in {part}, not {expected}; if that is right, update scripts/test")


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2:])
