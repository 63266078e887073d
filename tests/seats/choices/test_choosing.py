"""A pupil puts choices in order."""

import pytest
from django.test import Client
from django.urls import reverse

from splitter.models import Item, Member
from tests.seats import classes
from tests.seats.classes import choose, step
from tests.splits import words

pytestmark = pytest.mark.django_db

SIZES = dict.fromkeys("ABCD", (0, 2))


def order(group, who):
    return "".join(r.item.name for r in group.member(who).ratings.filter(value__gt=0).order_by("-value"))


def test_a_full_list_is_finished_and_a_shorter_one_is_not():
    group = classes.make(["Ana", "Ben"], SIZES)
    assert "Pick your top 3" in words(group.get("Ana", "member"))
    assert "Pick 1 more." in words(choose(group, "Ana", "CA"))
    assert not group.member("Ana").has_finished
    assert "Your choices are in" in words(choose(group, "Ana", "D"))
    assert "1 of 2 has chosen" in words(group.get(None, "organiser"))
    assert "Your list is full. Take one off it first." in words(choose(group, "Ana", "B"))
    assert order(group, "Ana") == "CAD"
    step(group, "Ana", "drop", "C")
    assert (order(group, "Ana"), group.member("Ana").has_finished) == ("AD", False)


def test_a_double_tap_does_no_more_than_one():
    group = classes.make(["Ana", "Ben"], SIZES)
    choose(group, "Ana", "AABBCC")
    for _ in range(2):
        step(group, "Ana", "move", "C", 2)
    assert order(group, "Ana") == "ACB"


def test_only_the_organiser_can_let_people_rule_a_choice_out():
    group = classes.make(["Ana", "Ben"], SIZES)
    assert "Rule out" not in words(group.get("Ana", "choose"))
    assert "You cannot rule out any more." in words(step(group, "Ana", "out", "A"))
    item = group.items["A"]
    for route in ("rate", "save", "finish", "fine-tune"):
        assert group.post("Ana", route, **{f"v{item.pk}": "0", f"s{item.pk}": "1:"}).status_code == 404
    assert not group.member("Ana").ratings.exists()


def test_nobody_is_placed_in_what_they_ruled_out_even_by_hand():
    group = classes.make(["Ana", "Ben", "Cho"], {"A": (0, 1), "B": (0, 5)}, ranks=1, vetoes=1)
    for who in ("Ana", "Ben"):
        step(group, who, "out", "B")
        choose(group, who, "A")
    assert "You cannot rule out any more." in words(step(group, "Ana", "out", "A"))
    choose(group, "Cho", "A")
    places = classes.places(classes.drafted(group))
    assert (sorted([places["Ana"], places["Ben"]]), places["Cho"]) == (["", "A"], "B")
    assert "Ana has ruled out “B”" in words(classes.fix(group, "Ana", "B"))


def test_six_hundred_choices_are_searched_and_paged_and_a_pick_keeps_the_place():
    group = classes.make(
        ["Ana", "Ben"], {f"Project {n} on {'owls' if n % 100 else 'bats'}": (0, 1) for n in range(600)}
    )
    assert "Page 1 of 12" in words(group.get("Ana", "choose"))
    found, item = group.get("Ana", "choose", q="BATS"), group.items["Project 500 on bats"]
    assert found.text.count('value="add ') == 6
    url = group.url("Ana", "choose") + "?q=BATS"
    sent = group.clients["Ana"].post(url, {"step": f"add {item.pk}", **classes.seen_on(found)})
    assert sent.url == f"{url}#choice-{item.pk}"


def test_a_choice_that_is_closed_to_a_group_is_neither_offered_nor_given():
    people = [Member(name="Ana", groups=["8a"]), Member(name="Ben", groups=["8b"])]
    group = classes.make(people, {"A": (0, 2), "B": (0, 1)}, ranks=1)
    group.post(None, "choice", group.items["A"].pk, name="A", quantity=2, closed_to="8a", version=1)
    assert group.get("Ana", "choose").text.count('value="add ') == 1
    assert "no longer open to you" in words(choose(group, "Ana", "A"))
    choose(group, "Ben", "B")
    choose(group, "Ana", "B")
    assert classes.places(classes.drafted(group)) == {"Ana": "B", "Ben": "A"}


def test_a_late_change_asks_those_concerned_and_their_lists_still_count():
    group = classes.chosen({"Ana": "AB", "Ben": "CD"}, SIZES)
    group.post(None, "choices", choices="A, 3\nB, 3")
    assert group.split.members.finished().count() == 2
    stale = classes.seen_on(group.get("Ben", "choose"))
    group.post(None, "remove-item", group.items["A"].pk)
    assert [member.name for member in group.split.members.unfinished()] == ["Ana"]
    assert "Pick 1 more." in words(group.get("Ana", "member"))
    group.post(None, "choices", choices="E, 2")
    assert "Something changed after" in words(group.post("Ben", "choose", step="confirm", **stale))
    assert "Your choices are in" in words(step(group, "Ben", "confirm"))
    assert classes.places(classes.drafted(group)) == {"Ana": "B", "Ben": "C"}
    assert "Ana had not confirmed a late change. Their choices counted as they stood." in group.history()


def test_one_link_serves_the_class_and_a_name_goes_once():
    group = classes.make(["Ana", "Ben"], SIZES, join=False)
    url, ana = reverse("group-invitation", args=[group.split.group_invitation]), group.members["Ana"].pk
    assert "Pick your top 3" in words(Client().post(url, {"member": ana}, follow=True))
    assert "Someone has just picked Ana" in words(Client().post(url, {"member": ana}))


def test_nothing_changes_once_choosing_has_closed():
    group = classes.chosen({"Ana": "AB", "Ben": "CD"}, SIZES)
    seen = classes.seen_on(group.get("Ana", "choose"))
    classes.drafted(group)
    page = group.post("Ana", "choose", step=f"drop {Item.objects.get(name='A').pk}", **seen)
    assert "Choosing has closed" in words(page)
    assert order(group, "Ana") == "AB"


def test_nobody_rules_out_where_they_were_placed_by_hand():
    group = classes.make(["Ana", "Ben"], SIZES, vetoes=1)
    classes.fix(group, "Ana", "A")
    shown = words(group.get("Ana", "choose"))
    assert ("Rule out: A" in shown, "Rule out: B" in shown) == (False, True)
    assert "so you cannot rule it out" in words(step(group, "Ana", "out", "A"))
    assert not group.member("Ana").ratings.exists()
