"""A whole installation as one zip file that any database can load.

    manifest.json         the format's number, the migration that the rows follow, each table's columns
    rows/MODEL.jsonl      a JSON array a row
    media/...             photos and printed records
    secret.key            unless the host sets the key through the environment

Rows are read and written through the models as they were at that migration, so a later release loads an
old archive by migrating it.
"""

from __future__ import annotations

import base64
import json
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import islice
from pathlib import Path, PurePosixPath
from typing import IO, Any
from zipfile import ZIP_DEFLATED, ZIP_STORED, ZipFile

from django.conf import settings
from django.core.management.color import no_style
from django.db import connection, models, transaction
from django.db.migrations.executor import MigrationExecutor
from django.utils import timezone

from . import environment

APP = "splitter"
FORMAT = 1
PASSING = {"heartbeat", "job", "signin", "tally"}  # true of one server at one moment
BATCH = 500

Counts = dict[str, int]  # rows by model, and "files"


class ArchiveError(Exception):
    """Nothing was changed. The message names the cause."""


def write(file: IO[bytes]) -> Counts:
    """Safe while the site runs: the rows are one snapshot, and no writer is held up."""
    loader = MigrationExecutor(connection).loader
    migration = max((name for app, name in loader.applied_migrations if app == APP), default=None)
    if migration is None:
        raise ArchiveError("This database holds no Evenhand installation.")
    counts: Counts = {}
    columns = {}
    with ZipFile(file, "w", ZIP_DEFLATED, strict_timestamps=False) as archive:
        with _snapshot():
            for name, model in _models_at(migration).items():
                columns[name] = [field.attname for field in model._meta.concrete_fields]
                counts[name] = 0
                with archive.open(f"rows/{name}.jsonl", "w", force_zip64=True) as lines:
                    for row in model._default_manager.order_by("pk").values_list(*columns[name]).iterator():
                        lines.write(json.dumps(row, default=_as_text).encode() + b"\n")
                        counts[name] += 1
        counts["files"] = _write_media(archive)
        if not environment.text("EVENHAND_SECRET_KEY"):
            archive.writestr("secret.key", settings.SECRET_KEY)
        manifest = {"format": FORMAT, "migration": migration, "made": timezone.now().isoformat()}
        archive.writestr("manifest.json", json.dumps(manifest | {"columns": columns, "counts": counts}))
    return counts


def load(archive: ZipFile) -> Counts:
    """Fill a migrated installation that has no splits: all of the archive, or none of it."""
    from splitter.models import Split

    manifest = json.loads(archive.read("manifest.json"))
    if manifest["format"] > FORMAT:
        raise ArchiveError("This archive was written by a newer Evenhand. Upgrade to restore it.")
    tables = _models_at(manifest["migration"])
    if Split.objects.exists():
        raise ArchiveError(
            "This installation already has splits. Restore into a new data folder or database."
        )
    key = archive.read("secret.key") if "secret.key" in archive.namelist() else None
    with tempfile.TemporaryDirectory(dir=settings.DATA_DIR) as staging:
        files = _unpack_media(archive, Path(staging))
        with _schema_at(manifest["migration"]), transaction.atomic():
            for name, model in tables.items():
                _load_rows(archive, name, model, manifest["columns"][name])
                if model._default_manager.count() != manifest["counts"][name]:
                    raise ArchiveError(f"The archive is damaged: rows/{name}.jsonl is incomplete.")
            connection.check_constraints()
            with connection.cursor() as cursor:
                for statement in connection.ops.sequence_reset_sql(no_style(), list(tables.values())):
                    cursor.execute(statement)
            for file in files:
                target = Path(settings.MEDIA_ROOT, file)
                target.parent.mkdir(parents=True, exist_ok=True)
                shutil.move(Path(staging, file), target)
    if key:  # browsers remember their splits in cookies signed with it
        (settings.DATA_DIR / "secret.key").write_bytes(key)
    return manifest["counts"]


def _models_at(migration: str) -> dict[str, type[models.Model]]:
    loader = MigrationExecutor(connection).loader
    if (APP, migration) not in loader.graph.nodes:
        raise ArchiveError("These data were written by a newer Evenhand. Upgrade first.")
    found = loader.project_state((APP, migration)).apps.get_models(include_auto_created=True)
    return {name: model for model in found if (name := str(model._meta.model_name)) not in PASSING}


@contextmanager
def _schema_at(migration: str) -> Iterator[None]:
    MigrationExecutor(connection).migrate([(APP, migration)])
    try:
        yield
    finally:
        executor = MigrationExecutor(connection)
        executor.migrate(executor.loader.graph.leaf_nodes())


@contextmanager
def _snapshot() -> Iterator[None]:
    # By hand, since atomic() would take SQLite's write lock.
    with connection.cursor() as cursor:
        cursor.execute("BEGIN" if connection.vendor == "sqlite" else "BEGIN ISOLATION LEVEL REPEATABLE READ")
        try:
            yield
        finally:
            cursor.execute("ROLLBACK")


def _as_text(value: Any) -> str:
    return base64.b64encode(value).decode() if isinstance(value, bytes | memoryview) else str(value)


def _write_media(archive: ZipFile) -> int:
    count = 0
    root = Path(settings.MEDIA_ROOT)
    for path in sorted(root.rglob("*")):
        with suppress(FileNotFoundError):  # deleted meanwhile
            if path.is_file():
                archive.write(path, f"media/{path.relative_to(root).as_posix()}", ZIP_STORED)
                count += 1
    return count


def _unpack_media(archive: ZipFile, folder: Path) -> list[PurePosixPath]:
    files = []
    for name in archive.namelist():
        if name.startswith("media/") and not name.endswith("/"):
            file = PurePosixPath(name.removeprefix("media/"))
            if file.is_absolute() or ".." in file.parts:
                raise ArchiveError(f"The archive is damaged: {name!r} lies outside the data folder.")
            (folder / file).parent.mkdir(parents=True, exist_ok=True)
            with archive.open(name) as source, open(folder / file, "wb") as target:
                shutil.copyfileobj(source, target)
            files.append(file)
    return files


def _load_rows(archive: ZipFile, name: str, model: type[models.Model], columns: list[str]) -> None:
    fields = {field.attname: field for field in model._meta.concrete_fields}
    for field in fields.values():
        if isinstance(field, models.DateField):
            field.auto_now = field.auto_now_add = False
    with archive.open(f"rows/{name}.jsonl") as lines:
        while batch := list(islice(lines, BATCH)):
            rows = (zip(columns, json.loads(line), strict=True) for line in batch)
            model._default_manager.bulk_create(
                model(**{column: fields[column].to_python(value) for column, value in row}) for row in rows
            )
