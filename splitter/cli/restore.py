"""`evenhand restore`: an archive, into an installation that has no splits."""

from __future__ import annotations

import argparse
import zlib
from pathlib import Path
from zipfile import BadZipFile, ZipFile

from django.core.exceptions import ValidationError
from django.db import DatabaseError, IntegrityError

from . import installation
from .errors import CommandError

DAMAGE = (BadZipFile, zlib.error, EOFError, KeyError, TypeError, ValueError, ValidationError, IntegrityError)


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("archive", type=Path, metavar="ARCHIVE", help="a file written by `evenhand backup`")
    installation.add_data_option(parser)


def run(args: argparse.Namespace) -> int:
    from splitter.hosting import archive

    try:
        with ZipFile(args.archive) as opened:
            opened.getinfo("manifest.json")
            installation.load_settings(args.data)
            installation.migrate()
            counts = archive.load(opened)
    except DAMAGE as error:
        raise CommandError(
            f"{args.archive} is damaged, or is not an Evenhand backup ({error}). Nothing was restored."
        ) from None
    except OSError as error:
        raise CommandError(f"{error.filename or args.archive}: {error.strerror}.") from None
    except DatabaseError as error:
        raise installation.unreachable(error) from None
    except archive.ArchiveError as error:
        raise CommandError(str(error)) from None
    print(f"Restored {args.archive} (splits: {counts['split']:,}; files: {counts['files']:,}).")
    print("If the site is running, restart it.")
    return 0
