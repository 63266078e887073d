"""One person's data, exported or erased."""

import io
import json
import os
from contextlib import redirect_stdout

import pytest
from django.apps import apps

from splitter.cli import installation, main
from splitter.core import lifecycle, people
from splitter.models import Member
from tests import splits
from tests.splits import words
from tests.web.scenes import SCENES, VALUES

pytestmark = pytest.mark.django_db


@pytest.fixture
def command(monkeypatch, capsys):
    monkeypatch.setattr(installation, "open_existing", lambda data: None)

    def run(*words):
        status, said = main(["person", *map(str, words)]), capsys.readouterr()
        return status, said.out + said.err

    return run


def stored():
    return repr([list(model.objects.values_list()) for model in apps.get_models()])


def test_a_member_downloads_what_is_stored_about_them():
    data = json.loads(splits.solved().get("Ana", "own-data").content)
    assert [(rating["item__name"], float(rating["value"])) for rating in data["ratings"]] == list(
        zip(splits.THINGS, splits.VALUES["Ana"], strict=True)
    )
    assert data["runs"][0]["values"] == splits.VALUES["Ana"]
    assert set(data["runs"][0]["received"]) <= set(splits.THINGS)


def test_a_draft_is_in_the_hosts_export_and_not_in_the_members(command):
    group = SCENES["courses"]().solve()
    assert json.loads(group.get("Ana", "own-data").content)["runs"] == []
    assert len(json.loads(command("export", group.members["Ana"].pk)[1])["runs"]) == 1
    assert group.history()[-1] == "Ana had their data exported by the site's host."


def test_an_export_is_in_the_history_even_if_its_reader_stops_early(command):
    group = splits.rated()
    reading, writing = os.pipe()
    os.close(reading)
    with io.TextIOWrapper(io.FileIO(writing, "w")) as pipe, redirect_stdout(pipe):
        assert command("export", group.members["Ana"].pk)[0] == 0
    assert group.history()[-1] == "Ana had their data exported by the site's host."


@pytest.mark.parametrize(
    "scene", ["flat", "flat done", "estate done", "money done", "courses done", "choices done"]
)
def test_erasing_leaves_no_name_address_or_value_and_the_others_their_pages(scene, command):
    group = SCENES[scene]()
    ana = group.members["Ana"].pk
    Member.objects.filter(pk=ana).update(
        email="ana@mill.example", own_email="ana@home.example", external_id="S4711"
    )
    assert command("find", "ANA@home.example")[1].startswith(f"{ana}  Ana  S4711")
    assert command("erase", ana)[0] == 2
    values = [f"Decimal('{VALUES['Ana'][0]}", f"[{VALUES['Ana'][0]},"]  # bare digits also turn up in times
    assert "'Ana'" in stored()
    assert values[0] in stored() or "ratings" not in group.split.features
    assert command("erase", ana, "--yes")[0] == 0
    assert not [text for text in ("'Ana'", "ana@", "S4711", *values) if text in stored()]
    assert "erased already" in command("erase", ana, "--yes")[1]
    assert not [line for line in group.history() if "withdrew" in line]
    again = group.post(None, "reinvite", ana, invitation=group.member("Ana").invitation)
    assert "cannot be invited again" in words(again)
    assert "erased on request" in words(group.get("Ana", "member"))
    for who, route in (("Ben", "member"), ("Ben", "member-history"), (None, "organiser")):
        assert group.get(who, route).status_code == 200


def test_erasing_follows_a_change_of_name_and_takes_their_words(command):
    group = splits.rated()
    group.post("Ana", "questions", text="Where is my violin?")
    people.edit_member(group.member("Ana"), "Ana Maria", "")
    lifecycle.close(group.fresh())
    assert "violin" in stored()
    command("erase", group.members["Ana"].pk, "--yes")
    assert not [text for text in ("'Ana'", "Ana Maria", "violin") if text in stored()]
