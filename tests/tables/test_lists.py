from decimal import Decimal

import pytest

from splitter.tables import Item, Person
from splitter.tables.matching import match_items, match_people
from tests.tables.helpers import asked, noted, refusal, understood


def items(text, *keys, **options):
    return [tuple(item[key] for key in keys) for item in understood("items", text, **options)["items"]]


@pytest.mark.parametrize(
    ("cell", "amount"),
    [
        ("$1,200", 1200),
        ("1.200 €", 1200),
        ("1 234,50 kr", "1234.5"),
        ("CHF 1'234.50", "1234.5"),
        ("₹1,23,456", 123456),
        ("45,- €", 45),
        ("１２．５", "12.5"),
        ("١٢", 12),
        ("1.5E+3", 1500),
        ("0,125", "0.125"),
        ("TBD", None),
        ("k. A.", None),
        ("$ -", None),
    ],
)
def test_amounts_in_any_locale(cell, amount):
    assert items(f"Item\tValue\nClock\t{cell}", "appraisal") == [(amount and Decimal(amount),)]


@pytest.mark.parametrize(
    "cell", ["ca. 1.200 €", "About £1,200", "~1200", "env. 1 200 €", "c.$1,200", "unos 1200"]
)
def test_a_rough_amount_is_read_with_a_note_and_counts_in_the_total(cell):
    data = understood("items", f"Item\tValue\nClock\t{cell}\nLamp\t50\nTotal\t1250")
    assert [item["appraisal"] for item in data["items"]] == [1200, 50]
    assert noted(data, f"such as “{cell}” in row 2, was read as exact")
    assert not noted(data, "add up")


@pytest.mark.parametrize("cell", ["about 10-20", "about right", "over 100"])
def test_a_rough_amount_must_name_one_number(cell):
    assert f"“{cell}”" in refusal("items", f"Item\tValue\nClock\t{cell}\nLamp\t50")


@pytest.mark.parametrize(
    "cell", ["(45)", "45-", "−45", "10-20", "1,2,3", "12 34", "1.2.3", "2k", "5%", "10²", "#N/A"]
)
def test_what_is_no_amount_is_refused(cell):
    assert f"Cell B2 (row 2, under “Value”) holds “{cell}”" in refusal("items", f"Item\tValue\nClock\t{cell}")


def test_another_cell_settles_the_decimal_mark_or_else_it_is_asked():
    table = "Item\tValue\nClock\t1.250\nRug\t{}"
    assert items(table.format("3,5"), "appraisal")[0] == (1250,)
    assert items(table.format("3.5"), "appraisal")[0] == (Decimal("1.25"),)
    assert asked("items", table.format("3")) == asked("items", table.format("3,5\nMat\t2.5")) == ["decimal"]
    assert items("Item;Value\nRug;3,5\nMat;2.5", "appraisal") == [(Decimal("3.5"),), (Decimal("2.5"),)]
    assert "decimal point" in refusal("items", table.format("3,5"), decimal="point")


def test_two_currencies_are_not_added_up():
    assert "another currency" in refusal("items", "Item,Value\nClock,$5\nRug,€5")


def test_totals_go_only_if_they_are_totals():
    text = "Item,Value\nTotal station,900\nPan,100\nShed total,1000\nRug,5\nSubtotal,5\n,1005\n\nE. & O. E."
    assert items(text, "name") == [("Total station",), ("Pan",), ("Rug",)]
    assert ("Subtotal",) in items(text.split("\n,")[0], "name", keep=frozenset({6}))
    assert "without a name" in refusal("items", "Item,Value\nPan,100\nRug,5\n,77")
    assert noted(
        understood("items", "Item,Value\nPan,100\nTotal,150"), "total of 150, but the items add up to 100"
    )


def test_an_appraisal_is_of_one_copy():
    assert items("Item,Qty,Total value\nChair,6,270", "appraisal") == [(45,)]
    assert items("Item,Qty,Total,Each\nChair,6 pcs,270,45", "quantity", "appraisal") == [(6, 45)]
    assert items("Item,Qty,Value\nChair,6,270", "appraisal", appraisal="line") == [(45,)]


def test_columns_are_told_by_their_content_where_headers_mislead():
    assert items("Item,Description,Notes\n1,Clock,Slow\n2,Rug,", "name", "description")[0] == (
        "Clock",
        "Slow",
    )
    assert items("Clock\t$45\nRug\t$5", "name", "appraisal") == [("Clock", 45), ("Rug", 5)]
    assert asked("items", "Clock\t2\nRug\t5") == asked("items", "Item,Amount\nRug,5") == ["column"]
    assert asked("items", "Clock\tHall\nRug\tStudy") == ["header"]
    assert items("Zeug,Wo\nUhr,Flur", "name", "location", columns=[("name", "zeug"), ("location", "Wo")]) == [
        ("Uhr", "Flur")
    ]


def test_a_first_line_that_is_also_a_header_word_is_not_lost():
    assert items("Photo\nRug\n\nLocation", "name") == [("Photo",), ("Rug",), ("Location",)]
    assert items("Sofa, green\nPhoto, framed", "name") == [("Sofa, green",), ("Photo, framed",)]
    assert people("Max\nSid", "name") == people("Max,m@x.org\nSid,s@x.org", "name") == [("Max",), ("Sid",)]


def test_headings_and_footnotes_are_not_items():
    text = "Item,Value\nKitchen\nPan,5\nShed:\nTV\nSaw,9\nTOTAL FAIR MARKET VALUE,15\nJ Smith\nPage 1 of 1"
    assert items(text, "name", "location") == [("Pan", "Kitchen"), ("TV", "Shed"), ("Saw", "Shed")]


def test_counts_in_a_list_and_thousands_in_a_header():
    assert items("Chair x 2\n3 × Lamp\nRug 2 x 3", "name", "quantity") == [
        ("Chair", 2),
        ("Lamp", 3),
        ("Rug 2 x 3", 1),
    ]
    assert items("Item,Value ($000)\nHouse,250.5", "appraisal") == [(250_500,)]


def test_people_in_one_line():
    assert people("Ana, Ben, Cho", "name") == [("Ana",), ("Ben",), ("Cho",)]
    assert people("Ana <a@x.org>; b@x.org", "email") == [("a@x.org",), ("b@x.org",)]
    assert people("Li, Wei", "name") == [("Li, Wei",)]


def people(text, *keys):
    return [tuple(person[key] for key in keys) for person in understood("people", text)["people"]]


def test_people_as_they_are_pasted():
    found = people("Li, Wei\nAna <Ana@Example.org>\nben@example.org", "name", "email")
    assert found == [("Li, Wei", None), ("Ana", "ana@example.org"), ("ben@example.org", "ben@example.org")]
    assert people("Ana, ana@example.org, 1/3", "name", "email", "share") == [
        ("Ana", "ana@example.org", "1/3")
    ]


def test_a_roster():
    text = 'Surname,First name,Priority,Groups,Share (%)\nLi,Wei,Tier 2,"MS; Honours",12.5%'
    assert people(text, "name", "tier", "groups", "share") == [
        ("Wei Li", 2, ["MS", "Honours"], Decimal("0.125"))
    ]
    assert people("ID,Name\n1,Ana\n1,Ana\n2,Ana", "id") == [("1",), ("2",)]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("ID,Name\n1,Ana\n1,Ben", "Rows 2 and 3 have the same ID"),
        ("ID,Name\n1.23E+11,Ana", "rounded"),
        ("Name,Email\nAna,ana at example", "not one email address"),
        ("Name,Share\nAna,50%\nBen,25", "not a percentage"),
        ("Name,Share\nAna,0", "more than 0"),
        ("Name,Share\nAna,3-Jan", "is a date"),
        ("Name,Load\nAna,2.5", "not a whole number"),
    ],
)
def test_a_faulty_roster_is_refused(text, cause):
    assert cause in refusal("people", text)


def test_people_match_by_id_then_email_then_name():
    ours = [
        Person("Wei Li", "007"),
        Person("Wei Li", "008", "w@x.org"),
        Person("Ana Ruiz"),
        Person("Ben", "1"),
    ]
    theirs = [
        Person("W. Li", email="W@x.org"),
        Person("Ana Ruiz", "7"),
        Person("Ruiz, Ana"),
        Person("Ben", "2"),
    ]
    assert match_people(theirs, ours).found == {0: 1, 1: 0, 2: 2}
    matches = match_people([Person("Wei Li")], ours)
    assert (matches.found, matches.unclear) == ({}, [0])


def test_namesake_items_match_by_location_or_not_at_all():
    ours = [Item("Chair", location="Hall"), Item("Chair", location="Study")]
    assert match_items([Item("chair", location="Study")], ours).found == {0: 1}
    assert match_items([Item("Chair"), Item("Chair")], ours).found == {0: 0, 1: 1}
    assert match_items([Item("Chair")], ours).unclear == [0]


def test_a_survey_may_name_a_section_in_its_own_way():
    ours = [Item(name) for name in ("CS 1-01", "CS 2-01", "CS 3-01", "CS 3-02", "CS 4-01", "CS 11-01")]
    theirs = [Item(name) for name in ("CS 1-01,02", "CS 1-03,04", "CS 2", "CS 3", "cs4-1: Logic", "CS 110-1")]
    assert match_items(theirs, ours, sections=True).found == {0: 0, 2: 1, 4: 4}
