"""Backups, the move to PostgreSQL, and the data folders of earlier releases."""

import json
import shutil
import stat
import tomllib
import zipfile
from pathlib import Path

import pytest

from tests.support.releases import RELEASES, shows, unpacked
from tests.support.servers import Postgres
from tests.support.site import ROOT, Site
from tests.support.visitor import Visitor

ROWS = """
from django.apps import apps
for model in apps.get_models():
    if model.__name__ not in ("Heartbeat", "Tally"):
        for row in model.objects.order_by("pk").values():
            print(model.__name__, __import__("json").dumps(row, default=str, sort_keys=True))
"""


def files(site):
    paths = [site.data / "secret.key", *(site.data / "media").rglob("*")]
    return {path.relative_to(site.data): path.read_bytes() for path in paths if path.is_file()}


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    """The latest kept installation, with its rows as text and a new backup of it."""
    site, expected = unpacked(RELEASES[-1], tmp_path_factory.mktemp("source"))
    site.expected = expected
    site.dump = site.python(ROWS)
    site.archive = site.data.parent / "new.zip"
    assert site.command("backup", site.archive).returncode == 0
    return site


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.stem)
def test_an_earlier_release_opens_and_its_backup_restores(tmp_path, release):
    site, expected = unpacked(release, tmp_path)
    restored = Site(tmp_path / "restored")
    assert restored.command("restore", tmp_path / "backup.zip").returncode == 0
    assert (restored.python(ROWS), files(restored)) == (site.python(ROWS), files(site))
    with site:
        shows(site, expected)


def test_this_version_has_left_its_archive():
    assert RELEASES[-1].stem == tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["version"]


def test_an_embedded_installation_moves_to_postgresql_and_back(source, tmp_path):
    assert stat.S_IMODE(source.archive.stat().st_mode) == 0o600
    with Postgres() as postgres:
        moved = Site(tmp_path / "moved", DATABASE_URL=postgres.url)
        assert moved.command("restore", source.archive).stderr == ""
        assert (moved.python(ROWS), files(moved)) == (source.dump, files(source))
        assert moved.command("backup", tmp_path / "back.zip").stderr == ""
        with moved:
            shows(moved, source.expected)
            assert Visitor(moved).post("/examples/", example="estate").status == 302  # new rows get new ids
    back = Site(tmp_path / "back")
    assert back.command("restore", tmp_path / "back.zip").stderr == ""
    assert back.python(ROWS) == source.dump


def test_nothing_is_overwritten(source):
    before = source.archive.read_bytes()
    for command, cause in (("restore", "already has splits"), ("backup", "already exists")):
        done = source.command(command, source.archive)
        assert (done.returncode, cause in done.stderr) == (2, True)
    assert (source.archive.read_bytes(), source.python(ROWS)) == (before, source.dump)


def test_a_mistyped_folder_is_not_backed_up_as_empty(source, tmp_path):
    done = source.command("backup", tmp_path / "a.zip", "--data", tmp_path / "typo")
    assert (done.returncode, "no installation" in done.stderr, list(tmp_path.iterdir())) == (2, True, [])


def test_a_damaged_archive_restores_nothing(source, tmp_path):
    with zipfile.ZipFile(source.archive) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    newer = json.dumps(json.loads(parts["manifest.json"]) | {"migration": "9999_later"})
    empty = Site(tmp_path / "data")
    for change, cause in [
        (None, "not an Evenhand backup"),
        ({"rows/rating.jsonl": parts["rows/rating.jsonl"].partition(b"\n")[2]}, "incomplete"),
        ({"media/../outside.txt": b"x"}, "outside the data folder"),
        ({"manifest.json": newer}, "newer Evenhand"),
    ]:
        damaged = tmp_path / "damaged.zip"
        damaged.write_bytes(source.archive.read_bytes()[:5000])
        if change:
            with zipfile.ZipFile(damaged, "w") as archive:
                for name, content in (parts | change).items():
                    archive.writestr(name, content)
        done = empty.command("restore", damaged)
        assert (done.returncode, len(done.stderr.splitlines()), cause in done.stderr) == (2, 1, True)
    assert (empty.python(ROWS), list(files(empty))) == ("", [Path("secret.key")])


def test_a_database_from_a_newer_release_is_left_alone(source, tmp_path):
    site = Site(shutil.copytree(source.data, tmp_path / "data"))
    site.rows(
        "INSERT INTO django_migrations (app, name, applied) VALUES ('splitter', '9999_later', '2099-01-01')"
    )
    done = site.command("serve", "--port", "0")
    assert (done.returncode, "newer Evenhand" in done.stderr) == (2, True)
