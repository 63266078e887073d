"""The `evenhand` command. Each subcommand is a module with `configure(parser)` and `run(args)`."""

from __future__ import annotations

import argparse
import sys
from collections.abc import Sequence
from importlib import import_module

from .errors import CommandError

COMMANDS = {
    "serve": "start the site and a worker",
    "solve": "divide the items of a problem or a table of values",
    "verify": "recheck a result or a receipt",
    "read": "show what a spreadsheet is understood to say",
    "backup": "write the database and the photos to an archive",
    "restore": "load an archive into an empty installation",
    "relink": "give an organiser a new link",
    "person": "find someone, and export or erase their data",
}


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    parser = argparse.ArgumentParser(prog="evenhand", description="Divide things that cannot be cut.")
    subparsers = parser.add_subparsers(dest="command", required=True)
    for name, summary in COMMANDS.items():
        subparser = subparsers.add_parser(name, help=summary, description=summary)
        if words[:1] == [name]:  # import only this one, so that `solve` never loads Django
            import_module(f"{__name__}.{name}").configure(subparser)
    args = parser.parse_args(words)
    try:
        return import_module(f"{__name__}.{args.command}").run(args)
    except CommandError as error:
        print(f"evenhand: {error}", file=sys.stderr)
        return 2
