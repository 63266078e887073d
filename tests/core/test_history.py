import re
from datetime import UTC, datetime
from decimal import Decimal
from pathlib import Path

import pytest

import splitter
from splitter.core import history, items
from splitter.core.sentences import SENTENCES
from splitter.models import Event
from tests import splits
from tests.splits import words

pytestmark = pytest.mark.django_db


def test_an_event_is_stored_as_data_and_worded_when_shown(monkeypatch):
    group = splits.make(preset="estate", currency="GBP")
    items.update_items(
        group.split, {group.items["Rug"].pk: {"appraisal": Decimal(1200), "name": "100% wool"}}
    )
    event = group.split.events.last()
    assert (event.code, event.text) == ("items.changed", "")
    assert "“Rug” (appraisal from none to £1,200.00 and renamed “100% wool”)" in group.history()[-1]
    monkeypatch.setitem(SENTENCES, "items.changed", "Geändert: %(parts)s.")
    assert "Geändert: “Rug”" in words(group.get("Ana", "member-history"))


def test_times_and_plurals():
    noon = history.time(datetime(2030, 7, 1, 12, tzinfo=UTC), "Europe/Paris")
    assert history.say("deadline.set", {"when": noon}).endswith("1 July 2030, 14:00 (Europe/Paris).")
    assert "out 1 student who" in history.say("run.leaves_out", {"run": 2, "count": 1})
    assert "out 1,200 students who" in history.say("run.leaves_out", {"run": 2, "count": 1200})


def test_what_the_first_release_stored_is_shown_as_it_is():
    group = splits.make(preset="courses")
    Event.objects.create(split=group.split, who="Ben", text="had 100% of it.")
    assert "Ben had 100% of it." in words(group.get(None, "organiser-history"))
    assert "A student had 100% of it." in words(group.get("Ana", "member-history"))
    group.member("Ana").links.update(ended="It ended at 5%.")
    assert "It ended at 5%." in words(group.get("Ana", "member"))


def test_every_code_in_the_source_has_a_sentence():
    source = " ".join(path.read_text() for path in Path(splitter.__file__).parent.rglob("*.py"))
    families = "|".join({code.partition(".")[0] for code in SENTENCES if "." in code})
    codes = set(re.findall(rf'"((?:{families})\.[a-z_.]+)"', source))
    assert len(codes) > 50
    assert codes <= SENTENCES.keys()
