"""Compares a column of docs/results.md with a run, so that no case slips into being ignored unnoticed.

Arguments: a JSON conformance report, and the heading of the column that describes that run. For a
matrix, the name of one of its cells follows.
"""

import json
import re
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import TypedDict

PAGE = Path(__file__).resolve().parents[2] / "docs/results.md"


class Suite(TypedDict):
    passed: int
    expected_failures: int
    ignored_by_reason: dict[str, int]


def rows() -> Iterator[dict[str, str]]:
    """Each row of the page's tables, by its headings."""
    for table in re.findall(r"(?:^\|.*\n)+", PAGE.read_text(), flags=re.MULTILINE):
        headings, _, *body = ([cell.strip() for cell in line.split("|")[1:-1]] for line in table.splitlines())
        yield from (dict(zip(headings, cells)) for cells in body)


def cell(suites: list[Suite]) -> str:
    """The number of passes and, in brackets, of the cases that could run but are declared."""
    reasons = [item for suite in suites for item in suite["ignored_by_reason"].items()]
    skipped = sum(count for reason, count in reasons if not reason.startswith(("needs ", "skipReason")))
    declared = skipped + sum(suite["expected_failures"] for suite in suites)
    return f"{sum(suite['passed'] for suite in suites):,}" + (f" ({declared})" if declared else "")


def main(report: str, column: str, cell_name: str | None = None) -> None:
    saved = json.loads(Path(report).read_text())
    if cell_name:
        [saved] = [own for own in saved["cells"] if own["parts"][0]["name"] == cell_name]
    suites: dict[str, Suite] = saved["suites"]
    stated = [row for row in rows() if row.get(column)]
    errors = [] if stated else [f"no table has the column {column!r}"]
    for row in stated:
        pattern = "|".join(re.findall(r"`(.*?)`", row["tests"])).replace("*", r"\w*")
        named = [suite for name, suite in suites.items() if re.search(f"[ :](?:{pattern})$", name)]
        if not named or cell(named) != row[column]:
            found = cell(named) if named else "no such suite"
            errors.append(f"{row['tests']}, {column}: docs/results.md says {row[column]}, and the run gave {found}")
    if errors:
        sys.exit("\n".join(f"error: {error}" for error in errors))


if __name__ == "__main__":
    main(*sys.argv[1:])
