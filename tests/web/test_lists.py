"""Pasted lists, and forms that are sent twice."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest
from django.db import connection
from django.test import Client

from splitter.models import Item, Member
from tests import splits
from tests.splits import words
from tests.support.pages import Page, refusal

pytestmark = pytest.mark.django_db


def create(client, **fields):
    return client.post("/new/", {"title": "Flat", "people": "Ana\nBen", "things": "Rug", **fields})


def things():
    return list(Item.objects.values_list("name", "quantity"))


def people():
    return [member.name + "*" * member.is_organiser for member in Member.objects.all()]


def test_quantities_are_kept_and_a_comma_among_other_lines_is_part_of_a_name(client):
    for name in ("BMW X5", "iPhone X 64", "Desk W120 x 60", "Table, oak"):
        create(client, things=name)
        assert things() == [(name, 1)]
        Item.objects.all().delete()
    create(client, things="PS5 x 2\nChair X 4\nModel X 2019\nTable, oak\nMug, x 3")
    assert things() == [("PS5", 2), ("Chair", 4), ("Model X 2019", 1), ("Table, oak", 1), ("Mug", 3)]


@pytest.mark.parametrize(
    ("answer", "stored"),
    [("several", [("Sofa", 1), ("TV", 2), ("Lamp", 1)]), ("one", [("Sofa, TV x 2, Lamp", 1)])],
)
def test_a_line_that_may_be_several_things_is_a_question(client, answer, stored):
    page = Page(create(client, things="Sofa, TV x 2, Lamp"))
    assert "Several: “Sofa”, “TV x 2” and “Lamp”" in page.text
    assert things() == []
    page.press("Create the split", things_are=answer)
    assert things() == stored


@pytest.mark.parametrize("line", ["Ana, Ben and Cho", "Ana, Ben, and Cho", "Ana & Ben; Cho"])
def test_a_whole_group_on_one_line_is_several_people(client, line):
    create(client, people=line)
    assert people() == ["Ana", "Ben", "Cho"]


@pytest.mark.parametrize(("answer", "added"), [("several", ["Dev", "Eli"]), ("one", ["Dev, Eli"])])
def test_one_line_of_added_people_is_a_question(answer, added):
    group = splits.make()
    Page(group.post(None, "people", people="Dev, Eli")).press("Add", people_are=answer)
    assert people()[3:] == added


@pytest.mark.parametrize(
    ("answer", "listed"), [("Ana", ["Ana*", "Ben"]), ("-", ["Ana", "Ana Smith*", "Ben"])]
)
@pytest.mark.parametrize("when", ["creating", "later"])
def test_an_organiser_whose_name_is_nearly_listed_is_asked(client, when, answer, listed):
    if when == "creating":
        page, label = Page(create(client, own_name="Ana Smith")), "Create the split"
    else:
        group = splits.make(["Ana", "Ben"], join=False)
        page, label = Page(group.post(None, "people", people="Ana Smith", is_me="on")), "Add"
    assert "Are you on the list already?" in page.text
    page.press(label, listed_as=answer)
    assert sorted(people()) == listed


def test_the_organiser_cannot_become_someone_who_has_joined():
    group = splits.make()
    assert "already joined as Ben" in words(group.post(None, "people", people="Ben", is_me="on"))


@pytest.mark.django_db(transaction=True)
@pytest.mark.parametrize(
    ("preset", "route", "form", "model", "added"),
    [
        ("flat", "items", {"things": "Sofa\nTV"}, Item, 2),
        ("flat", "people", {"people": "Dev"}, Member, 1),
        ("estate", "bulk", {"act": "join", "sure": "yes", "all": "on"}, Item, 1),
        ("courses", "new-student", {"name": "Dev"}, Member, 1),
        ("courses", "new-section", {"name": "Art", "quantity": 3}, Item, 1),
    ],
)
def test_a_form_sent_twice_at_once_counts_once_and_succeeds_twice(preset, route, form, model, added):
    group = splits.make(preset=preset)
    before = model.objects.count()

    def send(_):
        with closing(connection):
            answer = Client().post(group.url(None, route), form)
            return refusal(answer), answer.get("Location")

    with ThreadPoolExecutor(2) as threads:
        first, second = threads.map(send, range(2))
    assert (first[0], first, model.objects.count() - before) == ("", second, added)


def test_the_same_form_after_another_change_is_a_new_request():
    group = splits.make()
    group.post(None, "people", people="Dev")
    group.post(None, "remove-person", Member.objects.get(name="Dev").pk)
    group.post(None, "people", people="Dev")
    assert people()[-1] == "Dev"


def test_an_address_that_takes_a_form_is_still_a_page(client):
    assert "See an example" in words(client.get("/examples/"))
    assert client.get("/forget/", follow=True).status_code == 200
    answer = splits.make().get("Ana", "withdraw")
    assert (answer.status_code, "belongs to a button" in words(answer)) == (405, True)


def test_where_one_line_is_several_people_another_with_a_comma_is_too(client):
    page = Page(create(client, people="Ana, Ben and Cho\nDev, Eli"))
    assert "“Cho”, “Dev” and “Eli”" in page.text
    page.press("Create the split", people_are="several")
    assert people() == ["Ana", "Ben", "Cho", "Dev", "Eli"]
