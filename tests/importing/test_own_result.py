"""A downloaded result, imported as a list of things."""

import re
from decimal import Decimal

import pytest
from django.urls import resolve, reverse

from splitter.core import solving
from splitter.models import Item, Run
from splitter.text import language
from tests.importing.visit import upload
from tests.splits import make
from tests.tables.helpers import noted, understood

RESULT = """Person,No.,Item,Quantity,Room,Appraisal each (GBP),Note,Counts as (GBP)
Ana,1,Chair,2,Hall,50.00,,100.00
Ana,7,Tea service,1,Hall,90.00,By bids,120.00
Ana,2,Teapot,1,Hall,,Part of set 7,
Ana,3,Cup,6,Hall,,Part of set 7,
Ana,5,Coins,0.35,Study,200.00,,70.00
Ben,1,Chair,4,Hall,50.00,,200.00
Ben,4,Chair,1,Hall,50.00,,50.00
Ben,5,Coins,0.65,Study,200.00,,130.00
,,Savings,,,,Money,90.00
,,Funeral,,,,Debt,-40.00
"""


def listed(data):
    return [(item["name"], item["quantity"]) for item in data["items"]]


def test_each_thing_comes_once_and_money_is_no_thing():
    data = understood("items", RESULT)
    assert listed(data) == [("Chair", 6), ("Tea service", 1), ("Coins", 1), ("Chair", 1)]
    assert not any(item["description"] for item in data["items"])
    for said in ("money or a debt", "part of a set", "added to the same thing", "G (“Note”)"):
        assert noted(data, said)


@pytest.mark.parametrize(
    "saved",
    [
        re.sub(r",(\d)(?=,)", r",\1.0", RESULT),
        RESULT.replace("Person,No.,Item,Quantity", "PERSON,NO.,ITEM,QUANTITY"),
        RESULT.replace("Chair,4,Hall", "chair,4,HALL"),
    ],
    ids=["whole numbers with a point", "headings in capitals", "one row retyped"],
)
def test_it_is_read_the_same_after_another_program_saved_it(saved):
    data = understood("items", saved)
    assert listed(data) == [("Chair", 6), ("Tea service", 1), ("Coins", 1), ("Chair", 1)]


def test_the_reader_can_be_overruled():
    data = understood("items", RESULT, keep={7, 10}, columns=[("description", "Note")])
    assert [count for name, count in listed(data) if name in ("Chair", "Savings")] == [2, 4, 1, 1]
    assert data["items"][1]["description"] == "By bids"


def test_another_table_keeps_its_rows():
    assert (
        len(understood("items", "No.,Item,Quantity,Note\n1,Chair,2,\n1,Chair,4,\n,Tin,1,Money")["items"]) == 3
    )


@pytest.mark.django_db
def test_a_split_that_has_the_parts_gains_no_set():
    group = make(["Ana", "Ben"], ["Teapot", Item(name="Cup", description="Blue")], False, currency="GBP")
    upload(group, "items", RESULT).confirm()
    assert list(group.split.items.values_list("name", "quantity", "description")) == [
        ("Teapot", 1, ""),
        ("Cup", 6, "Blue"),
        ("Chair", 6, ""),
        ("Coins", 1, ""),
        ("Chair", 1, ""),
    ]


@pytest.mark.django_db
def test_the_house_example_comes_back_whole_in_every_language(client):
    landing = client.post("/examples/", {"example": "estate"}).url
    run = Run.objects.get()
    solving.solve_run(run.pk)
    assert run.split.sums.exists()
    wholes = run.split.items.filter(part_of=None)
    assert wholes.filter(is_set=True).exists()
    for code in ("en", *language.compiled()):
        for format, options in (("csv", {}), ("xlsx", {"sheet": "1"})):
            address = reverse("member-result-file", args=[*resolve(landing).kwargs.values(), format])
            items = understood("items", client.get(address, {"language": code}).content, **options)["items"]
            assert sorted(
                (item["name"], item["quantity"], Decimal(str(item["appraisal"] or 0))) for item in items
            ) == sorted((item.name, item.quantity, item.appraisal or 0) for item in wholes)
