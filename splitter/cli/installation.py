"""Opens an installation for a command: its settings, and a database that is up to date."""

from __future__ import annotations

import argparse
import fcntl
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import django
from django.conf import settings
from django.core.exceptions import ImproperlyConfigured
from django.core.management import call_command
from django.db import DatabaseError, connection
from django.db.migrations.executor import MigrationExecutor

from splitter.hosting import environment

from .errors import CommandError

MIGRATION_LOCK = 0x4576656E


def add_data_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--data", metavar="DIR", help="the data folder (default: $EVENHAND_DATA, or ./data)")


def open_existing(data: str | None) -> None:
    require_existing(data)
    load_settings(data)
    migrate()


def require_existing(data: str | None) -> None:
    """A mistyped folder must not pass for an empty installation."""
    folder = Path(data or environment.text("EVENHAND_DATA", "data")).expanduser()
    if not (folder if environment.text("DATABASE_URL") else folder / "evenhand.sqlite3").exists():
        raise CommandError(f"There is no installation in {folder.resolve()}. Name its folder with --data.")


def load_settings(data: str | None) -> None:
    if data:
        os.environ["EVENHAND_DATA"] = data
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "splitter.settings")
    try:
        django.setup()
    except ImproperlyConfigured as error:
        raise CommandError(str(error)) from None


def migrate() -> None:
    """Bring the database up to date. Servers that start together take turns."""
    try:
        with _alone():
            executor = MigrationExecutor(connection)
            loader = executor.loader
            if set(loader.applied_migrations) - set(loader.graph.nodes):
                raise CommandError("This database was written by a newer Evenhand. Upgrade to open it.")
            if executor.migration_plan(loader.graph.leaf_nodes()):
                call_command("migrate", verbosity=0, skip_checks=True)
    except DatabaseError as error:
        raise unreachable(error) from None


def unreachable(error: DatabaseError) -> CommandError:
    cause = " ".join(str(error).split())
    return CommandError(f"Cannot use the database {connection.settings_dict['NAME']}: {cause}")


@contextmanager
def _alone() -> Iterator[None]:
    if connection.vendor == "sqlite":
        with open(settings.DATA_DIR / "migrate.lock", "w") as file:
            fcntl.flock(file, fcntl.LOCK_EX)
            yield
        return
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_lock(%s)", [MIGRATION_LOCK])
    try:
        yield
    finally:
        connection.close()  # which releases the lock


def note_address() -> None:
    """For commands that print a link, and are run without the options that the site was started with."""
    with suppress(OSError):
        (settings.DATA_DIR / "address.txt").write_text(settings.SITE_URL)


def address() -> str:
    """The host's setting, or else where this installation was last served."""
    if not environment.text("EVENHAND_SITE_URL"):
        with suppress(OSError):
            return (settings.DATA_DIR / "address.txt").read_text().strip() or settings.SITE_URL
    return settings.SITE_URL
