"""Splits that release 1.0.0 left midway, carried on after an upgrade. Never rewrite `midway/1.0.0.zip`.

half rated    Ana has finished, and Ben rated two things and replaced his link. Cho started from the
              appraisals and chose the buttons. Dev's and Eli's values were imported, and Dev confirmed his.
asked again   An appraisal changed after all had finished, and only Ana has confirmed.
failed        Its run was interrupted three times.
reopening     It has a result, and Ana alone has agreed to reopen.
trial         A closed course round, whose run is not published.
published     A course round with a result.
"""

import json
import re
import shutil
from pathlib import Path

import pytest

from tests.support.programs import wait_for
from tests.support.site import Site
from tests.support.visitor import Visitor


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("midway")
    shutil.unpack_archive(Path(__file__).with_name("midway") / "1.0.0.zip", folder)
    with Site(folder / "data") as site:
        site.links = json.loads((folder / "links.json").read_text())
        yield site


def visit(site, split, who):
    return Visitor(site, f"/{'o' if who == 'organiser' else 'm'}/{site.links[split][who]}/")


def shows(visitor, words):
    wait_for(lambda: words in visitor.get().text, repr(words))


def test_a_half_rated_split_goes_on_from_pages_that_were_left_open(site):
    known = site.links["half rated"]
    organiser, ben, cho = (visit(site, "half rated", who) for who in ("organiser", "Ben", "Cho"))
    assert "Still to finish: Ben and Cho." in organiser.get().text
    assert "Ben replaced their personal link." in organiser.get("history/").text
    assert "It was replaced by a new one" in visit(site, "half rated", "ended").get().text
    assert "This is me, Eli" in organiser.get(f"/i/{known['invitation']}/").text
    sources = site.rows("SELECT name, source FROM splitter_member WHERE name IN ('Dev', 'Eli') ORDER BY name")
    assert sources == [("Dev", "own"), ("Eli", "imported")]

    assert re.search(r'value="(\d+)"[^>]*>\s*<span>Must have', cho.get("rate/").text)[1] == "1500"
    assert "<span data-rated>2</span> of 4 rated" in ben.get().text
    assert ben.rate(known["items"][2], 3)
    for member in (ben, cho):
        assert member.post("finish/", version=known["version"], rest="0").status == 302
    assert organiser.post("close/", version=known["version"]).status == 302
    shows(ben, "You receive")
    assert json.loads(ben.get("download/receipt.json").text)["values"] == [10, 0, 3, 0]


def test_those_who_were_asked_again_keep_their_two_days(site):
    query = """
        SELECT name FROM splitter_member JOIN splitter_split split ON split.id = split_id
        WHERE title = 'Asked again' AND asked_at = changed_at ORDER BY name
    """
    assert site.rows(query) == [("Ben",), ("Cho",)]
    assert "Something has changed" in visit(site, "asked again", "Ben").get().text


def test_a_failed_run_keeps_its_words_and_can_be_tried_again(site):
    ana = visit(site, "failed", "Ana")
    assert "The work was interrupted 3 times." in ana.get().text
    ana.post("retry/")
    shows(ana, "You receive")


def test_a_trial_run_is_still_up_to_date(site):
    visit(site, "trial", "organiser").post("runs/1/publish/", sure="on")
    assert "You receive" in visit(site, "trial", "Ben Brandt").get().text


@pytest.mark.parametrize(("split", "who"), [("reopening", "Ana"), ("published", "Ana Abara")])
def test_a_receipt_is_what_it_was_and_still_verifies(site, tmp_path, split, who):
    receipt = site.links[split]["receipt"]
    assert json.loads(visit(site, split, who).get("download/receipt.json").text) == receipt
    (tmp_path / "receipt.json").write_text(json.dumps(receipt))
    assert site.command("verify", tmp_path / "receipt.json").returncode == 0


def test_a_request_to_reopen_keeps_the_consent_that_it_had(site):
    assert "Still to agree: Ben and Cho." in visit(site, "reopening", "organiser").get().text
