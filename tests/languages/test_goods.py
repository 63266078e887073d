"""Shared things and inheritances, in another language and another way of writing numbers."""

import io
import re
from decimal import Decimal

import pytest
from django.test import Client
from pypdf import PdfReader

from splitter import examples
from splitter.core import history, languages, solving
from splitter.core.outcome import Outcome
from splitter.goods.inventory import actions as inventory
from splitter.goods.record import actions as records
from splitter.goods.record.paper import BODY, LABEL, Paper
from splitter.goods.swaps import actions as swaps
from splitter.models import Item, Run
from splitter.models.goods import Record
from tests.goods.houses import divided, house, pdf_text, rated
from tests.splits import words
from tests.support.pages import Page

from .catalogues import disguised

pytestmark = [pytest.mark.one_database, pytest.mark.django_db]

MODEL_MADE = "A language model translated"


def language_of(pdf):
    return PdfReader(io.BytesIO(pdf)).root_object["/Lang"]


def test_a_record_is_in_the_language_asked_for_and_has_the_same_fingerprint(pseudo):
    group = divided(ledger=True)
    english, other = (group.get("Ana", "member-record", language=code).getvalue() for code in ("en", pseudo))
    assert (language_of(english), language_of(other)) == ("en-gb", pseudo)
    assert "£600.00" in pdf_text(english)
    assert MODEL_MADE not in pdf_text(english)
    for text in (disguised(MODEL_MADE), disguised("Signatures"), "600,00 £", Run.objects.get().fingerprint):
        assert text in pdf_text(other)


def test_a_long_record_is_kept_once_a_language_and_stays_asked_for(pseudo, monkeypatch):
    monkeypatch.setattr(records, "AT_ONCE", 0)
    group = divided()
    for region in ("en-US", "en-IN", "it"):
        Client(headers={"Accept-Language": region}).get(group.url("Ana", "member-record"))
    waiting = group.get("Ana", "member-record", language=pseudo)
    assert sorted(Record.objects.values_list("language", flat=True)) == ["", pseudo]
    assert f"language={pseudo}" in re.search(r'hx-get="([^"]*)"', waiting.text)[1]
    for record in Record.objects.all():
        records.build(record.pk)
    ready = group.clients["Ana"].get(waiting.redirect_chain[-1][0])
    offered = re.findall(r'href="([^"]*record\.pdf[^"]*)"', ready.text)
    assert language_of(group.clients["Ana"].get(offered[0]).getvalue()) == pseudo
    assert language_of(group.clients["Ana"].get(offered[1]).getvalue()) == "en-gb"


def test_the_paper_draws_foreign_marks_keeps_an_amount_whole_and_wraps_a_long_label():
    paper = Paper("", "")
    assert paper.wrap("„Öl“ «\u202fœuf\u202f» 1\u202f250,00", BODY, 1000) == [
        "„Öl“ «\xa0œuf\xa0» 1\xa0250,00"
    ]
    assert not paper.unprintable | paper.unforeseen
    assert paper.wrap("prix 1\u202f250,00", BODY, 15) == ["prix", "1\xa0250,00"]
    lines = paper.wrap("NACHLASSGEGENSTANDSSCHÄTZWERT", LABEL, 25)
    assert len(lines) > 1
    assert all(paper.measure(line, LABEL) <= 25 for line in lines)


@pytest.mark.parametrize("name", ["flat", "estate"])
def test_an_example_is_in_the_askers_words_and_ends_the_same(pseudo, name):
    results, names = [], []
    for code in ("", pseudo):
        with languages.reading(code):
            examples.make(name)
        run = Run.objects.order_by("pk").last()
        Run.objects.filter(pk=run.pk).update(seed=1)
        solving.solve_run(run.pk)
        run.refresh_from_db()
        results.append([run.result.get(part) for part in ("bundles", "prices", "payments")])
        names.append([run.split.title, *(row["name"] for row in run.items)])
    assert results[0] == results[1]
    assert names[1] == [disguised(text) for text in names[0]]


def test_an_appraisal_is_typed_and_shown_with_the_readers_comma():
    group = house()
    group.clients[None].defaults["HTTP_ACCEPT_LANGUAGE"] = "it"
    piano = group.items["Piano"].pk
    group.post(None, "edit-thing", piano, name="Piano", quantity=1, appraisal="1.250,5")
    assert Item.objects.get(pk=piano).appraisal == Decimal("1250.5")
    assert 'value="1250,5"' in group.get(None, "edit-thing", piano).text
    assert "£1.250,50" in words(group.get(None, "inventory"))


def test_a_comparison_writes_its_decimals_the_readers_way():
    group = rated(house(), {"Ana": [1000, 499, 1, 0], "Ben": [0, 9, 0, 0], "Cho": [0, 0, 9, 0]}).solve()
    assert "worth 66.7% of everything" in words(group.get("Ana", "member"))
    group.clients["Ana"].defaults["HTTP_ACCEPT_LANGUAGE"] = "it"
    assert "worth 66,7% of everything" in words(group.get("Ana", "member"))


def test_a_gift_of_part_of_a_thing_is_told_to_each_reader_in_their_language(pseudo):
    group = house({"Coins": 100})
    inventory.change(group.split, {group.items["Coins"].pk: {"divisible": True}})
    rated(group, {"Ana": [1], "Ben": [1], "Cho": [1]}).solve()
    assert len(Outcome.published(group.fresh()).allocation[0]) >= 35
    with languages.reading(pseudo):
        swaps.agree(group.member("Ben"), swaps.propose(group.member("Ana"), 1, {0: 35}, {}).pk)
    gift = group.split.events.last()
    assert "“35% of Coins” (no. 1)" in history.in_words(gift)
    with languages.reading(pseudo):
        assert f"35% {disguised('of')} Coins" in history.in_words(gift)


def test_warnings_that_were_read_in_one_language_can_be_confirmed_in_another(pseudo):
    group = house(extra=[Item(name="Chairs", quantity=6)])
    ids = [group.items["Rug"].pk, group.items["Chairs"].pk]
    page = Page(group.post(None, "bulk", act="merge", ids=ids))
    assert "“Chairs”, 6, is lost" in page.text
    group.clients[None].defaults["HTTP_ACCEPT_LANGUAGE"] = pseudo
    page.press("Apply")
    assert not Item.objects.filter(name="Chairs").exists()
