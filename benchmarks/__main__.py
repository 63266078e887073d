"""`python -m benchmarks [SUITE ...] [--data DIR] [--quick]`. A suite is a module with `run(data, quick)`."""

from __future__ import annotations

import argparse
import os
from importlib import import_module
from pathlib import Path

SUITES = ("goods", "ratings", "money", "seats", "choices", "tables", "pages", "photos", "load")


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description="Print Markdown tables.")
    parser.add_argument("suites", nargs="*", metavar="SUITE", help=f"{', '.join(SUITES)}; default all")
    parser.add_argument("--data", type=Path, help="folder with household/, spliddit/ and umass/")
    parser.add_argument("--quick", action="store_true", help="small sizes, to see that it runs")
    args = parser.parse_args()
    if unknown := [suite for suite in args.suites if suite not in SUITES]:
        parser.error(f"there is no suite {unknown[0]!r}; choose from {', '.join(SUITES)}")
    if args.data and not args.data.is_dir():
        parser.error(f"--data: {args.data} is not a folder")
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # idle BLAS threads spin, and would count as CPU time
    print(import_module("benchmarks.report").hardware())
    for suite in args.suites or SUITES:
        print(f"\n## {suite.capitalize()}", flush=True)
        import_module(f"benchmarks.{suite}").run(args.data, args.quick)


if __name__ == "__main__":
    main()
