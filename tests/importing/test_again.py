"""Importing into a split that has things, people and values already, and undoing it."""

from decimal import Decimal

import pytest

from splitter.core import items, withdrawal
from splitter.models import Item, LastImport, Member
from tests.importing.test_imports import empty, ratings, things
from tests.importing.visit import upload
from tests.splits import make, words

pytestmark = pytest.mark.django_db

STAMP = "2026/09/01 10:00:00"


def undo(group):
    return words(group.post(None, "undo-import", **{"import": LastImport.objects.get().digest}))


def test_filling_in_one_new_thing_keeps_the_earlier_values():
    group = make(["Ana", "Ben"], ["Piano"], auto_close=False)
    upload(group, "values", "Person,Piano\nAna,6\nBen,4").confirm()
    items.add_items(group.fresh(), [Item(name="Rug")])
    preview = upload(group, "values", "Item,Room,Ana,Ben\nPiano,,,\nRug,,1,2")
    assert "2 earlier values stay" in preview.text
    preview.confirm()
    assert ratings(group) == {("Ana", "Piano"): 6, ("Ben", "Piano"): 4, ("Ana", "Rug"): 1, ("Ben", "Rug"): 2}
    assert "Nothing to change" in upload(group, "values", "Person,Piano,Rug\nAna,6,1").text


def test_a_new_ranking_replaces_the_whole_of_the_old_and_the_preview_shows_it():
    group = make(["Ana", "Ben"], ["Piano", "Rug", "Lamp"], auto_close=False)
    grid = (
        f"Timestamp,Name,Rank these (1 = want most) [Piano],Rank these (1 = want most) [Rug]\n{STAMP},Ana,1,2"
    )
    preview = upload(group, "values", grid)
    assert "Ana's first choice: Piano" in preview.text
    preview.confirm()
    upload(group, "values", "Name,1st choice,2nd choice\nAna,Lamp,Rug").confirm()
    assert ratings(group) == {("Ana", "Piano"): 0, ("Ana", "Rug"): 1, ("Ana", "Lamp"): 2}


def test_a_shared_address_gives_nobody_another_persons_values():
    group = make([Member(name="Ana", email="home@example.org"), "Ben"], ["Piano"], auto_close=False)
    table = f"Timestamp,Email,Name,Piano\n{STAMP},home@example.org,{{}},0"
    assert "confirm" not in upload(group, "values", table.format("Benny")).buttons
    upload(group, "values", table.format("Ben")).confirm()
    assert ratings(group) == {("Ben", "Piano"): 0}


def test_columns_that_match_nothing_are_added_left_or_paired():
    group = make(["Ana", "Ben"], ["Piano", "Sofa", "Lamp"], auto_close=False)
    preview = upload(group, "values", f"Timestamp,Name,Piano,Green sofa,Floor lamp\n{STAMP},Ana,0,4,9")
    assert "things that this split lacks: “Green sofa”, “Floor lamp”" in preview.text
    preview.pair(group.items["Sofa"], group.items["Lamp"]).confirm()
    assert ratings(group) == {("Ana", "Piano"): 0, ("Ana", "Sofa"): 4, ("Ana", "Lamp"): 9}


def test_ready_is_said_only_when_nothing_is_in_doubt():
    assert "Ready to import" in upload(empty(), "items", "No.,Item,Value\n1,Rug,5\n,Total,5").text
    preview = upload(empty(), "items", "Item,Value,Owner\nRug,5,Gran")
    assert "Ready to import" not in preview.text
    assert "C (“Owner”) Gran" in preview.text
    assert "Ready to import" in preview.update(role_C="description").text


def test_a_count_in_a_name_and_namesakes_in_another_order_find_their_things():
    group = empty()
    upload(group, "items", "Dining chair x 6\nLamp").confirm()
    upload(group, "items", "Item,Value\nDining chair x 6,45\nVase,10\nVase,200").confirm()
    expected = [("Dining chair", 6, 45), ("Lamp", 1, None), ("Vase", 1, 10), ("Vase", 1, 200)]
    assert things(group, "name", "quantity", "appraisal") == expected
    assert "Nothing to change" in upload(group, "items", "Item,Value\nVase,200\nVase,10").text


def test_a_thing_is_renamed_by_pairing_by_its_number_or_in_its_capitals():
    group = make(things=["Paino", "Rug", "tv"])
    preview = upload(group, "items", "Item,Qty\nPiano,1")
    assert "Ready to import" not in preview.text
    preview = preview.pair(group.items["Paino"])
    assert "Name: was Paino, and becomes Piano" in preview.text
    preview.confirm()
    upload(group, "items", "No.,Item\n1,Piano\n2,Carpet\n3,TV").confirm()
    assert things(group, "name", "version") == [("Piano", 2), ("Carpet", 2), ("TV", 1)]
    upload(group, "items", "No.,Item\n1,Spade\n2,Rake\n3,TV\n4,Hose").confirm()  # a numbering of its own
    assert len(things(group, "name")) == 6


def test_a_person_is_renamed_by_pairing():
    group = make(["Ana", "Ben"])
    upload(group, "people", "Name\nAnna\nBen").pair(group.members["Ana"]).confirm()
    assert [member.name for member in group.split.members.all()] == ["Anna", "Ben"]


def test_each_thing_in_another_room_has_its_own_answer():
    group = make(things=[Item(name="Lamp", location="Hall"), Item(name="Rug", location="Hall")])
    preview = upload(group, "items", "Item,Room\nLamp,Study\nRug,Study")
    assert "confirm" not in preview.buttons
    preview.pair(group.items["Lamp"], None).confirm()
    assert things(group, "name", "location") == [("Lamp", "Study"), ("Rug", "Hall"), ("Rug", "Study")]


def test_any_row_can_be_made_a_heading_or_left_out():
    group = empty()
    upload(group, "items", "Shed\nSaw\nOld rope").update("Row 1 is a heading", "Leave out row 3").confirm()
    assert things(group, "name", "location") == [("Saw", "Shed")]


def test_a_status_is_asked_about_and_the_answer_can_be_taken_back():
    group = empty()
    preview = upload(group, "items", "Item,Status\nRug,Here\nLamp,Sold").update("Leave out the rows that say")
    assert "This will add 1 thing." in preview.update().text
    assert "Do they count?" in preview.update(only=[]).text


def test_another_currency_is_asked_about():
    group = empty(currency="USD")
    preview = upload(group, "items", "Item;Value\nVase;1.200,00 €")
    assert "confirm" not in preview.buttons
    preview.update("Count in EUR").confirm()
    assert (group.fresh().currency, things(group, "appraisal")) == ("EUR", [(1200,)])
    preview = upload(group, "items", "Item,Value (GBP)\nRug,5")
    assert "are in £, but this split counts in EUR" in preview.text
    assert "Count in GBP" not in preview.text
    undo(group)
    assert group.fresh().currency == "USD"


def test_a_blank_quantity_stays_and_none_at_all_is_asked_about():
    group = make(things=[Item(name="Chair", quantity=3)])
    preview = upload(group, "items", "Item,Qty,Value\nChair,,5\nRug,0,9")
    assert "any other keeps its quantity" in preview.text
    assert "confirm" not in preview.buttons
    preview.update("Leave those rows out").confirm()
    assert things(group, "name", "quantity") == [("Chair", 3)]


def test_those_who_finished_are_mentioned_first_and_are_finished_again_after_an_undo():
    group = make(["Ana", "Ben"], ["Piano"])
    group.rate("Ana", [5])
    finished_at = group.member("Ana").finished_at
    preview = upload(group, "items", "Item,Description,Value\nPiano,Out of tune,9\nRug,,")
    assert "One person has finished." in preview.text
    assert "Undo the import" in preview.confirm().text
    assert not group.member("Ana").has_finished
    assert "The import has been undone." in undo(group)
    assert things(group, "name", "description", "appraisal") == [("Piano", "", None)]
    assert group.member("Ana").has_finished
    assert group.member("Ana").finished_at == finished_at
    assert "The organiser undid the last import." in group.history()
    assert "There is no import to undo." in words(group.get(None, "undo-import"))


def test_an_undo_brings_back_the_earlier_values_and_takes_out_who_was_added():
    group = make(["Ana", "Ben", "Cho"], ["Piano"], auto_close=False)
    upload(group, "values", "Person,Piano\nAna,6.5").confirm()
    upload(group, "values", "Person,Piano\nAna,1\nBen,4\nDev,2").update("Add them").confirm()
    undo(group)
    assert ratings(group) == {("Ana", "Piano"): Decimal("6.5")}
    standing = [(m.name, m.source, m.has_finished) for m in group.split.members.all()]
    assert standing == [("Ana", "imported", True), ("Ben", "own", False), ("Cho", "own", False)]


def test_an_undo_keeps_later_edits_and_warns_of_those_that_it_cannot():
    group = make(things=[Item(name="Piano", appraisal=1), Item(name="Rug", appraisal=1)])
    upload(group, "items", "Item,Value\nPiano,2\nRug,2\nLamp,2").confirm()
    items.update_items(group.fresh(), {group.items["Rug"].pk: {"appraisal": Decimal(7)}})
    assert "You have made changes since." in words(group.get(None, "undo-import"))
    undo(group)
    assert things(group, "name", "appraisal") == [("Piano", 1), ("Rug", 7)]


def test_nothing_is_undone_once_someone_has_rated():
    group = make(["Ana", "Ben"], ["Piano"])
    upload(group, "items", "Rug").confirm()
    group.rate("Ana", [5, 1], finish=False)
    assert "Someone has rated since the last import" in undo(group)
    assert len(things(group, "name")) == 2


def test_erased_values_are_not_kept_for_an_undo():
    group = make(["Ana", "Ben", "Cho"], ["Piano"], auto_close=False)
    upload(group, "values", "Person,Piano\nAna,6").confirm()
    upload(group, "values", "Person,Piano\nAna,1").confirm()
    withdrawal.erase_values(group.member("Ana"))
    assert not LastImport.objects.exists()


def test_a_timetable_without_seats_asks_for_them_and_keeps_what_it_leaves_blank():
    group = empty(preset="courses")
    table = (
        "Course,Days,Time,Start date,End date\nCS 1,MW,9:00-10:00,2026-09-01,2026-12-14\nCS 2,F,9:00-10:00,,"
    )
    preview = upload(group, "timetable", table)
    assert "confirm" not in preview.buttons
    preview.update(**{"typed-seats": "25"}).update().confirm()
    assert things(group, "quantity") == [(25,), (25,)]
    assert "Nothing to change" in upload(group, "timetable", "Course,Seats,Meets\nCS 1,25,MW 9:00-10:00").text
    cancelled = "Course,Seats,Status\nCS 1,25,Open\nCS 2,25,Cancelled\nCS 3,25,Cancelled"
    upload(group, "timetable", cancelled).confirm()
    assert things(group, "name", "quantity") == [("CS 1", 25), ("CS 2", 0)]
