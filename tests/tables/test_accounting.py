"""Whatever a table holds is used, or named as left out, or asked about."""

import random

import pytest

from splitter.tables import Known
from splitter.tables.output import as_data
from tests.tables.helpers import asked, attempt, noted, refusal, understood

STAMP = "2026/09/01 10:00:00"
PEOPLE = ["Ana", "Ben", "Cho", "Dev", "Eli", "Fay"]
THINGS = ["Piano", "Lamp", "Rug", "Clock", "Desk", "Vase"]


def field(kind, text, key, **options):
    return [record[key] for record in understood(kind, text, **options)[kind]]


def test_a_total_shows_whether_an_amount_is_of_one_copy():
    values = "Item;Qty;Ana;Ben\nPiano;1;500;400\nChair;6;300;240\nTotal;;800;640"
    things = "Item,Qty,Value per lot\nChair,6,£300\nLamp,1,£20\nTotal,,£320"
    assert asked("values", values) == ["appraisal"]
    assert understood("values", values, appraisal="line")["values"] == [[500, 50], [400, 40]]
    assert attempt("values", values.replace("800;640", "2300;1840")).certain
    assert field("items", things, "appraisal") == [50, 20]
    assert asked("items", things.replace("per lot", "each")) == ["appraisal"]


@pytest.mark.parametrize(
    ("kind", "text"),
    [
        ("items", "Item,Value\nPan,100\nRug,20\nTotal,150"),
        ("items", "Item,Qty,Each,Total\nPan,2,100,200\nRug,3,20,20"),
        ("values", "Person,Piano,Rug\nAna,6,0\nBen,4,5\nTotal,10,9"),
        ("items", "Item,Value\nPiano,100\nLamp,40\nRug,60\nEstate value,200"),
        ("items", "Item,Value\nPiano,100\nLamp,40\nRug,60\nTotal,200\nPer person,100"),
        ("items", "Item,Value\nPiano,500\nLamp,20\nSubtotal,520\nVAT,104\nTotal,624"),
        ("values", "Person,Piano,Rug\nAna,6,0\nBen,4,5\nAppraised value,500,20"),
        ("values", "Person,Piano,Rug,Total\nAna,6,0,10\nBen,4,5,10"),
    ],
)
def test_arithmetic_in_doubt_is_a_question_on_the_site_and_a_note_elsewhere(kind, text):
    assert attempt(kind, text, known=Known()).questions
    assert attempt(kind, text).settled
    assert not attempt(kind, text).certain


def test_a_person_may_be_called_what_a_total_is():
    assert understood("values", "Person,Piano,Rug\nAna,6,0\nBen,4,5\nSuma,7,3")["people"][-1] == "Suma"
    assert understood("values", "Person,Piano,Rug\nAna,6,0\nBen,4,5\nSuma,10,5")["people"][-1] == "Ben"
    assert understood("values", "Item,Ana,Ben,Suma\nPiano,6,4,7\nRug,0,5,3")["people"][-1] == "Suma"
    assert field("people", "Name\nAna\nSuma", "name") == ["Ana", "Suma"]


def test_columns_beside_people_that_describe_the_things_are_asked_about():
    assert asked("values", "Item,Year,Est. price,Ana,Tom Price\nPiano,1921,900,6,4") == ["column"] * 2


def test_a_title_as_wide_as_the_table_is_no_header():
    text = "Valuations,Flat 3,May 2026\n\n,Ana,Ben\nPiano,60,40"
    assert understood("values", text, rows="items")["people"] == ["Ana", "Ben"]


def test_of_two_grids_the_organiser_chooses_one():
    text = f"Timestamp,Name,Could you collect it? [Piano],How much do you want it? [Piano]\n{STAMP},Ana,1,4"
    assert asked("values", text) == ["grid"]
    for chosen in ("@D", "how much do you want it"):
        assert understood("values", text, grid=chosen)["values"] == [[4]]
    by_room = f"Timestamp,Name,The hall? [Rug],The study? [Desk]\n{STAMP},Ana,0,4"
    assert understood("values", by_room)["items"] == ["Rug", "Desk"]


@pytest.mark.parametrize("header", ["Priority [{}]", "Points [{}]", "{} [0-5]", "{}"])
def test_a_line_of_a_grid_names_its_item_and_a_telephone_is_none(header):
    lines = ",".join(map(header.format, ("Piano", "Rug")))
    found = understood("values", f"Timestamp,Name,Phone number,{lines}\n{STAMP},Ana,07700900123,5,0")
    assert (found["items"], found["values"]) == (["Piano", "Rug"], [[5, 0]])
    assert noted(found, "Phone number")


def test_the_whole_column_says_which_way_round_dates_are():
    text = "Timestamp,Name,Piano\n01/02/2026 10:00,Ana,5\n02/01/2026 10:00,Ana,0\n{}/01/2026 10:00,Ben,3"
    assert understood("values", text.format(13))["values"] == [[5], [3]]
    assert asked("values", text.format(12)) == ["dates"]
    assert understood("values", text.format(12), dates="mdy")["values"] == [[0], [3]]


@pytest.mark.parametrize("header", ["Who are you?", "Name,Name2"])
def test_names_are_found_under_another_header(header):
    rows = [f"{STAMP},{',' * header.count(',')}{name},5,0" for name in PEOPLE[:2]]
    assert understood("values", "\n".join([f"Timestamp,{header},Piano,Rug", *rows]))["people"] == PEOPLE[:2]


def test_one_id_under_two_names_is_asked_about():
    text = f"Timestamp,Student ID,Name,Piano\n{STAMP},7,Ana Li,5\n{STAMP},7,{{}},0"
    assert asked("values", text.format("Ben Li")) == ["repeats"]
    assert understood("values", text.format("A. Li"))["values"] == [[0]]


def test_things_without_an_appraisal_are_neither_notes_nor_headings():
    text = "Item,Value\nClock,200\nLamp,20\nPainting: Harbour at dusk,\nPhoto albums,\nLetters,"
    assert len(field("items", text, "name")) == 5
    assert (
        len(field("items", "Item,Value\nAlbums,\nClock,200\nLetters,\nLamp,20", "name", known=Known())) == 4
    )


def test_headings_by_shape_in_their_own_column_or_as_marked():
    assert field("items", "Room,Item,Value\nKitchen,,\n,Kettle,10\nShed,,\n,Saw,5", "location") == [
        "Kitchen",
        "Shed",
    ]
    text = "Item,Value\nKITCHEN,\nKettle,10\nConservatory,\nChair,20"
    assert asked("items", text, known=Known()) == ["row"]
    assert field("items", text, "location", headings=frozenset({4})) == ["KITCHEN", "Conservatory"]


@pytest.mark.parametrize("header", ["Value (if over $1,000)", "Wert (ab 1.000 €)", "Value (up to 5 k€)"])
def test_a_sum_in_a_header_is_no_unit(header):
    assert field("items", f"Item\t{header}\nPiano\t45", "appraisal") == [45]


def test_a_unit_can_be_overruled_either_way():
    assert field("items", "Item,Value (£'000)\nHouse,250", "appraisal") == [250_000]
    assert field("items", "Item,Value (£'000)\nHouse,250", "appraisal", unit="1") == [250]
    assert field("items", "Item,Value\nHouse,250", "appraisal", unit="1000") == [250_000]


@pytest.mark.parametrize(("column", "kept", "gone"), [("Status", "Here", "Sold in May"), ("Sold", "", "x")])
def test_a_column_that_rules_rows_out_is_asked_about(column, kept, gone):
    text = f"Item,Value,{column}\nPan,100,{kept}\nRug,20,{gone}\nTotal,120,"
    [question] = attempt("items", text).questions
    answers = [[value.partition("=")[::2]] for value, _ in question.choices]
    assert [field("items", text, "name", only=only) for only in answers] == [["Pan"], ["Pan", "Rug"]]
    assert attempt("items", text, only=answers[0]).certain


def test_a_column_that_is_worked_out_from_others_is_asked_about():
    assert asked("values", "Item,Ana,Ben,Highest bid\nPiano,50,30,50\nLamp,10,20,20") == ["column"]
    assert asked("values", "Item,Ana,Ben,Max\nPiano,50,30,40\nLamp,10,20,20") == []


def test_a_second_table_is_not_read_into_the_first():
    text = "Item,Value\nPiano,500\nLamp,20\n\nDebts,Amount\nFuneral,3000"
    assert asked("items", text) == ["last_row"]
    assert field("items", text, "name", last_row="3") == ["Piano", "Lamp"]
    assert "side by side" in refusal("items", "Item,Value,Item,Value\nPiano,500,Sofa,100")


def test_what_people_write_into_a_list_by_hand():
    assert field("items", "Piano - £500\nLamp (£20)\nRug - red", "appraisal") == [500, 20, None]
    assert field("items", "Item,Room\nPiano,Hall\nLamp,ditto", "location") == ["Hall", "Hall"]
    assert not attempt("items", "Item,Notes\nPiano,already sold").certain
    assert field("items", "Item,Qty,Value,Owner\nSHED,,,Gran\nSaw,1,5,Gran", "name") == ["Saw"]


def test_times_under_the_names_of_days_are_meetings():
    found = understood(
        "timetable", "Course,Monday,Tuesday,Seats\nArt,9am-10am,,20\nMaths,9am-10am,2pm-3pm,30"
    )
    assert found["conflicts"] == [[0, 1]]
    assert [meeting["days"] for meeting in found["sections"][1]["meetings"]] == [["Mon"], ["Tue"]]


def clean_table(kind, draw):
    size = draw.randint(3, 6)
    people, things = draw.sample(PEOPLE, size), draw.sample(THINGS, size)
    if kind == "items":
        return [
            ["Item", "Qty", "Value each"],
            *([name, draw.randint(2, 9), draw.randint(500, 900)] for name in things),
        ]
    if kind == "people":
        rows = ([1000 + 7 * n, name, f"{name}@x.org", draw.randint(1, 5)] for n, name in enumerate(people))
        return [["Student ID", "Name", "Email", "Load"], *rows]
    corner, across, down = draw.choice([("Person", things, people), ("Item", people, things)])
    return [[corner, *across], *([name, *(draw.randint(50, 99) for _ in across)] for name in down)]


def spoil(rows, draw):
    """Returns the words by which a note could name what was added or renamed."""
    change = draw.choice(["column", "row", "header"])
    if change == "column":
        cell = draw.choice(
            [
                lambda: draw.choice(["red", "green", "blue"]),
                lambda: draw.randint(1, 9),
                lambda: f"{draw.uniform(1, 500):.2f}",
                lambda: f"2026-03-{draw.randint(10, 28)}",
                lambda: f"0{draw.randint(10**9, 10**10 - 1)}",
                lambda: draw.choice(["", "", "see the letter of March"]),
            ]
        )
        at = draw.randint(0, len(rows[0]))
        for number, row in enumerate(rows):
            row.insert(at, cell() if number else "Zorblax")
        return "Zorblax" if any(row[at] for row in rows[1:]) else ""
    if change == "row":
        at, cells = draw.randint(0, len(rows)), [""] * len(rows[0])
        cells[draw.randrange(len(cells))] = "Checked by Zorblax on Sunday"
        rows.insert(at, cells)
        return "Zorblax"
    rows[0][draw.randrange(len(rows[0]))] = "Zorblax"
    return "Zorblax"


def result(reading):
    return {key: value for key, value in as_data(reading).items() if key != "notes"}


@pytest.mark.parametrize("kind", ["items", "people", "values"])
def test_a_spoilt_table_reads_the_same_with_a_note_or_is_asked_about(kind):
    """Where a stray row could be an entry, it is a doubt, and the site does not say that it is ready."""
    draw, outcomes = random.Random(13), set()
    known = Known(THINGS, PEOPLE)
    for _ in range(400):
        rows = clean_table(kind, draw)
        clean = attempt(kind, "\n".join(",".join(map(str, row)) for row in rows), known=known)
        assert clean.certain, rows
        mark = spoil(rows, draw)
        spoilt = attempt(kind, "\n".join(",".join(map(str, row)) for row in rows), known=known)
        strangers = {r.name for r in (*spoilt.items, *spoilt.people)} - {*THINGS, *PEOPLE}
        if not spoilt.settled or (kind == "values" and strangers == {"Zorblax"}):  # which the site asks about
            outcomes.add("question")
        elif result(spoilt) == result(clean):
            outcomes.add("same")
            assert not mark or noted(as_data(spoilt), mark) or noted(as_data(spoilt), "Each row was taken"), (
                rows
            )
        else:
            assert strangers == {"Checked by Zorblax on Sunday"}, rows
            assert spoilt.doubts, rows
    assert outcomes == {"question", "same"}


def test_a_column_that_held_only_part_of_the_header_is_no_item():
    assert attempt("values", 'Person,5\n},{,"{""ImportId"\n0').items != []
