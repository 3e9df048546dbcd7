"""Stands in for micromamba, through py-rattler, on a machine that has pip and no conda tool.

It has the two commands that `cargo spec` and scripts/test use, and always takes packages from conda-forge.
"""

import argparse
import asyncio
import json
import sys

from rattler import Gateway, Subdir, VirtualPackage, install, solve
from rattler.exceptions import SolverError

CHANNELS = ["conda-forge"]


async def create(prefix: str, package: str) -> None:
    try:
        records = await solve(CHANNELS, [package], virtual_packages=VirtualPackage.detect())
    except SolverError as error:
        sys.exit(f"error: {error}")
    await install(records, prefix, show_progress=sys.stderr.isatty())


async def search(package: str) -> None:
    found = await Gateway().query(CHANNELS, [Subdir.current()], [package], recursive=False)
    print(json.dumps([{"name": package, "version": str(record.version)} for records in found for record in records]))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("command", choices=["create", "search"])
    parser.add_argument("package")
    parser.add_argument("--prefix")
    parser.add_argument("--channel", choices=CHANNELS)
    for flag in ("--json", "--override-channels", "--quiet", "--yes"):
        parser.add_argument(flag, action="store_true")
    options = parser.parse_intermixed_args()
    asyncio.run(create(options.prefix, options.package) if options.command == "create" else search(options.package))


if __name__ == "__main__":
    main()
