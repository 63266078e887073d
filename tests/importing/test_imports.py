import csv
import io
from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from splitter import importing, tables
from splitter.core import items
from splitter.core.errors import Refused
from splitter.goods.inventory import actions as inventory
from splitter.importing import storing
from splitter.models import Item, Member, Rating, Split
from tests.importing.visit import upload
from tests.splits import make, solved, words
from tests.tables.helpers import workbook

pytestmark = pytest.mark.django_db

INVENTORY = (
    'Elm Road\n\nRoom,Description,Qty,Value\nHall,Chair,2,$45\nStudy,Chair,1,"$1,200.50"\n,Total,,"$1,290.50"'
)
TIMETABLE = (
    "Course,Section,Title,Seats,Meets\nCS 1,01,Logic,2,MW 9-10\nCS 1,02,Logic,1,TR 9-10\nCS 2,01,Art,3,TBA"
)


def empty(**fields):
    return make([], [], **{"state": Split.State.PREPARING, **fields})


def things(group, *fields):
    return list(group.split.items.values_list(*fields))


def ratings(group):
    rows = Rating.objects.filter(member__split=group.split).values_list("member__name", "item__name", "value")
    return {(person, item): value for person, item, value in rows}


def test_nothing_is_stored_until_the_preview_is_confirmed():
    group = empty()
    preview = upload(group, "items", INVENTORY)
    assert "This will add 2 things" in preview.text
    assert "Row 1, “Elm Road”: it stands above the header" in preview.text
    assert "Column B (“Description”) was taken for the items' names" in preview.text
    assert things(group, "name") == []
    assert "The import added 2 things." in preview.confirm().text
    expected = [("Chair", "Hall", 2, 45), ("Chair", "Study", 1, Decimal("1200.5"))]
    assert things(group, "name", "location", "quantity", "appraisal") == expected
    assert "The import added 2 things." in preview.confirm().text  # a second click
    assert len(things(group, "name")) == 2


def test_importing_again_updates_and_a_blank_erases_nothing():
    group = empty()
    upload(group, "items", INVENTORY).confirm()
    preview = upload(group, "items", "Item,Room,Qty,Value\nChair,Study,,900\nRug,Hall,1,")
    assert "Appraisal each: was $1,200.50, and becomes $900.00" in preview.text
    preview.confirm()
    assert things(group, "name", "quantity", "appraisal") == [
        ("Chair", 2, 45),
        ("Chair", 1, 900),
        ("Rug", 1, None),
    ]


def test_a_known_name_in_another_room_or_of_several_things_is_asked_about():
    group = make(things=[Item(name="Lamp", location="Hall")])
    preview = upload(group, "items", "Item,Room\nLamp,Study")
    assert "confirm" not in preview.buttons
    preview.pair(None).confirm()
    assert things(group, "location") == [("Hall",), ("Study",)]
    preview = upload(group, "items", "Item,Qty\nLamp,5")
    assert "confirm" not in preview.buttons
    preview.pair(group.split.items.last()).confirm()
    assert things(group, "quantity") == [(1,), (5,)]


def test_a_column_can_be_given_another_role_and_a_faulty_row_left_out():
    group = empty()
    preview = upload(group, "items", "Item,Qty,Wo\nRug,1,Hall\nLamp,some,Hall\nTotal,1,")
    assert "Cell B3 (row 3, under “Qty”) holds “some”" in preview.text
    assert "confirm" not in preview.buttons
    preview.update("Leave out row 3", "Keep row 4", role_C="location").update().confirm()
    assert things(group, "name", "location") == [("Rug", "Hall"), ("Total", "")]


def test_only_what_was_shown_can_be_confirmed():
    group = empty()
    preview = upload(group, "items", "Item,Qty\nRug,3")
    again = preview.confirm(role_B="appraisal")
    assert "Something has changed since the last preview" in again.text
    items.add_items(group.fresh(), [Item(name="Lamp")])
    again = again.confirm()
    assert things(group, "name") == [("Lamp",)]
    again.confirm()
    assert things(group, "name", "appraisal") == [("Lamp", None), ("Rug", 3)]


def test_a_refusal_half_way_stores_nothing():
    group = make()
    wishes = importing.Wishes(new_items="add")
    plan = importing.prepare(group.fresh(), "values", b"Person,Sofa\nAna,5", tables.Options(), wishes)
    group.rate("Ana", [1], finish=False)
    with pytest.raises(Refused, match="began to rate"):
        storing.store(plan)
    assert ("Sofa",) not in things(group, "name")
    assert ratings(group) == {("Ana", "Piano"): 1}


def test_a_sheet_is_chosen_and_stays_chosen():
    group = empty()
    preview = upload(group, "items", workbook(House=[["Item"], ["Rug"]], Shed=[["Item"], ["Spade"]]))
    preview.update("“Shed”").update().confirm()
    assert things(group, "name") == [("Spade",)]


@pytest.mark.parametrize(
    ("kind", "table", "cause"),
    [
        ("items", "Item,Qty\nRug,20000", "Row 2: “Rug” can have a quantity of at most 10,000"),
        ("items", "Item,Value\nRug,1e30", "An appraisal can be at most"),
        ("items", "x" * 201, "longer than 200 characters"),
        ("people", "Ana\nana", "Two people would be called"),
        ("people", "Name,Email\nAna,ana@-.x", "not an address"),
        ("values", "Person,Rug\nAna,0.00001", "Rescale it"),
        ("items", b"%PDF-1.4", "This file is a PDF"),
        ("items", " ", "Choose a file, or paste a table"),
    ],
    ids=range(8),
)
def test_what_a_split_cannot_hold_is_explained_before_confirming(kind, table, cause):
    preview = upload(empty(), kind, table)
    assert cause in preview.text
    assert "confirm" not in preview.buttons


def test_new_shares_and_names_go_on_the_record_and_finished_members_are_asked_again():
    group = make([Member(name="Ana", email="ana@example.org"), "Ben"])
    group.rate("Ben", [1, 2, 3, 4])
    preview = upload(
        group, "people", "Name,Email,Share\nAna Ruiz,ANA@example.org,2/3\nBen,ben@example.org,1/3"
    )
    assert "The shares will be Ana Ruiz 2/3, Ben 1/3" in preview.text
    preview.confirm()
    assert list(group.split.members.values_list("name", "share")) == [("Ana Ruiz", "2/3"), ("Ben", "1/3")]
    assert group.history()[-2:] == [
        "Ana was renamed to Ana Ruiz.",
        "The shares were changed to Ana Ruiz 2/3 and Ben 1/3.",
    ]
    assert group.member("Ben").asked_again


def test_values_never_replace_or_reveal_what_someone_gave_themselves():
    group = make()
    group.rate("Ana", [7777], finish=False)
    preview = upload(group, "values", "Item,Ana,Ben,Cho\nPiano,1,2,\nLamp,1,,\nRug,1,4,\nBroom,1,0,")
    assert "confirmed their values or withdrawn: Ana" in preview.text
    assert "No values that can be used are given for Cho" in preview.text
    assert "7777" not in preview.text
    preview.confirm()
    bens = {("Ben", "Piano"): 2, ("Ben", "Lamp"): 0, ("Ben", "Rug"): 4, ("Ben", "Broom"): 0}
    assert ratings(group) == {("Ana", "Piano"): 7777} | bens
    assert [member.name for member in group.split.members.finished()] == ["Ben"]
    assert group.history()[-1] == "Ben had their values imported by the organiser."


def test_names_that_matched_nothing_can_be_paired_added_or_left_out():
    group = make(["Ana", "Ben"], ["Piano", "Rug"])
    preview = upload(group, "values", "Person,Upright,Rug,Sofa\nAna,1,2,3\nDev,4,5,6")
    upright = next(name for name, _ in preview.fields if name.startswith("same-"))
    preview = preview.update(**{upright: group.items["Piano"].pk})
    assert "things that this split lacks: “Sofa”" in preview.text
    preview.update("Add them to the split", new_people="leave").confirm()
    assert ratings(group) == {("Ana", "Piano"): 1, ("Ana", "Rug"): 2, ("Ana", "Sofa"): 3}


def test_answers_are_given_their_values_on_the_page():
    group = empty()
    preview = upload(group, "values", "Timestamp,Name,Keen? [Rug],Keen? [Lamp]\n1/2/26 9:00,Ana,Want it,Meh")
    assert [value for name, value in preview.fields if name == "worth"] == ["3", ""]
    preview = preview.update(worth=["3", "-1"])
    assert "-1 is negative" in preview.text
    preview.update(worth=["3", "0,5"]).confirm()
    assert ratings(group) == {("Ana", "Rug"): 3, ("Ana", "Lamp"): Decimal("0.5")}


def test_a_bequest_is_not_rated_or_added_twice():
    group = make(["Ana", "Ben"], ["Piano", "Rug"], preset="estate")
    inventory.change(group.fresh(), {group.items["Piano"].pk: {"bequest_to": group.member("Ben")}})
    upload(group, "values", "Person,Piano,Rug\nAna,1,2").confirm()
    assert (ratings(group), len(things(group, "name"))) == ({("Ana", "Rug"): 2}, 2)


KEY = b"1|How many classes will you try?\n2|How many classes will you keep?\n" + b"".join(
    b"Q%d|<b>Course:</b> %s <b>Schedule:</b> MW\n" % pair
    for pair in enumerate([b"CS 1-01,03", b"CS 2", b"CS 9"])
)


def test_a_registrar_loads_a_timetable_a_roster_and_a_coded_survey():
    group = empty(preset="courses")
    assert "Import the timetable first" in upload(group, "values", "Student,Art\nAna,1").text
    assert "added 3 sections. That is 6 seats in all." in upload(group, "timetable", TIMETABLE).confirm().text
    meeting = {"days": ["Mon", "Wed"], "start": "09:00", "end": "10:00", "first": None, "last": None}
    assert things(group, "name", "course", "quantity", "meetings")[0] == ("CS 1-01", "CS 1", 2, [meeting])
    upload(group, "timetable", "Course,Section,Seats\nCS 1,1,9").confirm()
    assert things(group, "quantity", "meetings")[0] == (9, [meeting])
    upload(group, "people", "ID,Name,Groups\n007,Wei Li,MS\n008,Wei Li,").confirm()

    survey = "ResponseId,Student ID,1,2,Q0,Q1,Q2\nR1,8,7,7,8,1,3\nR2,9,3,2,,4,\nR3,7,,,,,"
    preview = upload(group, "values", survey, key_file=KEY)
    assert "Not in the timetable, so their values are left out (1): “CS 9”" in preview.text
    preview.update("will you keep", "not interested", "Add them to the roster", cap="6").confirm()
    assert [(s.external_id, s.name, s.load(group.split), s.source) for s in group.split.members.all()] == [
        ("007", "Wei Li", 4, "own"),
        ("008", "Wei Li", 4, "imported"),
        ("9", "9", 2, "imported"),
    ]
    assert ratings(group) == {("Wei Li", "CS 1-01"): 7, ("Wei Li", "CS 2-01"): 0, ("9", "CS 2-01"): 3}
    preview = upload(group, "values", "Student ID,CS 1-01,CS 2-01\n008,,5")
    assert "changes values that were imported before, for Wei Li" in preview.text
    assert "5 (was 0)" in preview.text
    preview.confirm()
    assert ratings(group)["Wei Li", "CS 1-01"] == 7
    upload(group, "values", "Student ID,CS 1-01,CS 2-01\n008,,5").update(blanks="zero").confirm()
    assert ratings(group)["Wei Li", "CS 1-01"] == 0


def test_a_preview_takes_no_more_queries_for_more_students():
    def queries(students):
        group = make([Member(name=f"S{n}") for n in range(students)], ["Art"], join=False, preset="courses")
        with CaptureQueriesContext(connection) as captured:
            upload(
                group, "values", "Student,Load,Art\n" + "".join(f"S{n},2,1\n" for n in range(students))
            ).confirm()
        assert len(ratings(group)) == students
        return len(captured)

    assert queries(3) == queries(40)


@pytest.mark.parametrize("preset", ["estate", "courses"])
def test_the_blank_table_of_values_comes_back_with_no_question(preset):
    chairs = [Item(name="=Chair", location="Hall"), Item(name="=Chair", location="Study")]
    group = make(["Ana", "Ben"], chairs, preset=preset)
    header, *rows = csv.reader(
        io.StringIO(group.get(None, "blank-table", "values", "csv").content.decode("utf-8-sig"))
    )
    filled = [",".join([*row, "1", "2"]) for row in rows]
    upload(group, "values", "\n".join([",".join(header), *filled])).confirm()
    stored = Rating.objects.order_by("member", "item").values_list("value", flat=True)
    assert list(stored) == ([1, 2, 1, 2] if preset == "courses" else [1, 1, 2, 2])


@pytest.mark.parametrize(
    ("preset", "kind"),
    [("flat", "items"), ("flat", "people"), ("courses", "people"), ("courses", "timetable")],
)
def test_every_header_of_a_blank_table_is_understood(preset, kind):
    content = empty(preset=preset).get(None, "blank-table", kind, "xlsx").content
    roles = [column.role for column in tables.read(kind, content).columns]
    assert len(roles) > 2
    assert "ignore" not in roles


def test_a_closed_split_takes_no_import():
    group = solved()
    assert "nothing more can be imported" in words(group.post(None, "import", "items", text="Sofa"))
