"""`evenhand backup`: the database and the photos, to one archive."""

from __future__ import annotations

import argparse
import os
import tempfile
from pathlib import Path

from django.db import DatabaseError

from . import installation
from .errors import CommandError


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("archive", type=Path, metavar="ARCHIVE", help="the zip file to write")
    installation.add_data_option(parser)


def run(args: argparse.Namespace) -> int:
    installation.require_existing(args.data)
    if args.archive.exists():
        raise CommandError(f"{args.archive} already exists. Choose another name, so that no backup is lost.")
    installation.load_settings(args.data)
    from splitter.hosting import archive

    try:
        with tempfile.TemporaryDirectory(dir=args.archive.parent) as drafts:  # half a backup is never left
            draft = Path(drafts, "archive")
            draft.touch(mode=0o600)
            with draft.open("wb") as file:
                counts = archive.write(file)
                file.flush()
                os.fsync(file.fileno())
            draft.rename(args.archive)
    except OSError as error:
        raise CommandError(f"Cannot write {args.archive}: {error.strerror}.") from None
    except DatabaseError as error:
        raise installation.unreachable(error) from None
    except archive.ArchiveError as error:
        raise CommandError(str(error)) from None
    print(f"Wrote {args.archive} (splits: {counts['split']:,}; files: {counts['files']:,}).")
    print("It holds everyone's values: keep it as private as the server.")
    return 0
