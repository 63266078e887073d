from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from splitter.core import items, links, ratings, withdrawal
from splitter.core.errors import Refused
from splitter.models import Item
from splitter.web.rating_list import PAGE
from tests import splits
from tests.splits import words

pytestmark = pytest.mark.django_db


def answer(group, thing, value, seen="1:"):
    return {f"v{group.items[thing].pk}": value, f"s{group.items[thing].pk}": seen}


def values(group, name):
    return dict(group.member(name).ratings.values_list("item__name", "value"))


def house(things):
    rooms = ["Attic", "Hall", "Study"]
    listed = [Item(name=f"Thing {n}", location=rooms[n % 3], appraisal=n or None) for n in range(things)]
    return splits.make(things=listed, preset="estate")


def test_the_largest_and_smallest_values_are_stored_exactly():
    group = splits.make()
    group.post("Ana", "save", **answer(group, "Piano", "99999999999.9999"), **answer(group, "Rug", "0.0001"))
    assert values(group, "Ana") == {"Piano": Decimal("99999999999.9999"), "Rug": Decimal("0.0001")}


def test_one_bad_number_is_kept_on_the_page_and_the_others_are_saved():
    group = splits.make()
    group.post("Ana", "rate", go="exact")
    page = group.post("Ana", "rate", go="next", **answer(group, "Piano", "-5"), **answer(group, "Rug", "7"))
    assert "-5 is negative" in words(page)
    assert 'value="-5"' in page.text
    assert values(group, "Ana") == {"Rug": 7}


def test_an_old_tab_does_not_undo_a_newer_rating():
    group = splits.make()
    group.post("Ana", "save", **answer(group, "Piano", "30"))
    group.post("Ana", "rate", **answer(group, "Piano", "1", seen="1:1"), **answer(group, "Rug", "3"))
    assert values(group, "Ana") == {"Piano": 30, "Rug": 3}


def test_another_splits_item_cannot_be_rated():
    group, other = splits.make(), splits.make()
    reply = group.post("Ana", "save", **answer(other, "Piano", "3")).json()
    assert (reply["saved"], values(group, "Ana")) == ({}, {})


def test_a_rating_after_closing_is_refused_and_says_so():
    group = splits.solved()
    reply = group.post("Ana", "save", **answer(group, "Piano", "1"))
    assert (reply.status_code, values(group, "Ana")["Piano"]) == (409, 60)
    assert "closed" in reply.json()["refused"]


@pytest.mark.parametrize("answers", [1, 2])
@pytest.mark.parametrize(
    "erase", [withdrawal.withdraw, lambda member: links.reinvite(member, member.invitation)]
)
def test_a_save_that_waited_behind_an_erasure_writes_nothing(erase, answers):
    group = splits.rated()
    as_read_before = group.member("Ana")
    erase(group.member("Ana"))
    late = [ratings.Answer(item.pk, 1, Decimal(3)) for item in group.items.values()]
    with pytest.raises(Refused):
        ratings.rate(as_read_before, late[:answers])
    assert values(group, "Ana") == {}


def test_not_rated_is_not_no_thanks_until_the_member_says_so():
    group = splits.make()
    group.rate("Ana", [10, 3], finish=False)
    assert "say what to do with the 2 things" in words(group.post("Ana", "finish", version=1))
    assert "Thank you, Ana" in words(group.post("Ana", "finish", version=1, rest="1"))
    assert values(group, "Ana") == {"Piano": 10, "Lamp": 3, "Rug": 1, "Broom": 1}


def test_a_stale_finish_cannot_turn_down_a_thing_never_seen():
    group = splits.make()
    group.post(None, "items", things="Car")
    assert "changed after this page was opened" in words(group.post("Ana", "finish", version=1, rest="0"))
    assert values(group, "Ana") == {}


@pytest.mark.parametrize(
    ("row", "sentence"),
    [
        ([10, 6, 5, 0], "You would give up Piano for Lamp and Rug together."),
        ([10, 6, 4, 0], "You would be as happy with Piano as with Lamp and Rug together."),
        ([30, 3, 1, 0], "You would rather have Piano than Lamp and Rug together."),
        ([0, 0, 0, 0], "you would receive nothing"),
    ],
)
def test_ratings_are_read_back_as_a_true_trade(row, sentence):
    group = splits.make()
    group.rate("Ana", row, finish=False)
    assert sentence in words(group.get("Ana", "finish"))


def test_a_late_item_asks_about_that_item_only():
    group = splits.rated()
    group.post(None, "items", things="Car")
    assert [row.item.name for row in group.get("Ana", "member").context["rows"]] == ["Car"]
    assert not group.split.members.finished().exists()
    assert "The organiser added “Car”." in group.history()


def test_a_renamed_item_awaits_confirmation_even_if_rated_from_an_old_page():
    group = splits.rated({"Ana": [30, 10, 1, 0], "Ben": [1, 1, 1, 1]})
    group.post(None, "item", group.items["Lamp"].pk, name="Broken lamp", quantity=1, version=1)
    reply = group.post("Ana", "save", **answer(group, "Lamp", "3")).json()
    assert "just changed" in reply["errors"][str(group.items["Lamp"].pk)]
    assert "changed since you rated it (Want it)" in words(group.get("Ana", "member"))
    assert "Changed since you rated" in words(group.get("Ana", "finish"))
    group.post("Ana", "finish", version=group.fresh().version)
    assert [member.name for member in group.split.members.finished()] == ["Ana"]
    assert "renamed “Broken lamp”" in words(group.get("Ben", "member-history"))


def test_a_changed_appraisal_asks_for_the_whole_list_again():
    group = splits.rated()
    items.update_items(group.split, {group.items["Rug"].pk: {"appraisal": Decimal(5)}})
    assert "look your ratings over" in words(group.get("Ana", "member"))


def test_no_thanks_to_the_rest_of_a_room_spares_what_was_rated_and_moves_on():
    group = house(30)
    url = group.url("Ana", "rate") + "?room=Attic"
    reply = group.clients["Ana"].post(url, {"go": "rest", "version": 1, **answer(group, "Thing 3", "10")})
    assert reply.url.endswith("?room=Hall")
    assert values(group, "Ana") == {f"Thing {n}": 10 * (n == 3) for n in range(0, 30, 3)}
    assert "Attic all 10 rated" in words(group.get("Ana", "member"))


def test_starting_from_the_appraisals_leaves_unrated_what_has_no_price():
    group = house(30)
    Item.objects.filter(name="Thing 1").update(appraisal=0)
    group.post("Ana", "from-appraisals", version=1)
    assert values(group, "Ana") == {f"Thing {n}": n for n in range(2, 30)}
    assert group.member("Ana").exact


def test_a_long_list_resumes_pages_without_skipping_and_can_be_searched():
    group = splits.make(things=[f"Thing {n}" for n in range(1, 61)])
    group.rate("Ana", [1] * 30, finish=False)
    page = group.get("Ana", "member")
    assert (page.context["rows"][0].item.number, page.context["later"]) == (31, 31 + PAGE)
    assert [row.item.name for row in group.get("Ana", "rate", q="#7").context["rows"]] == ["Thing 7"]
    assert "Thing 60" in words(group.get("Ana", "paper"))


@pytest.mark.parametrize("route", ["member", "rate", "finish", "paper"])
def test_queries_do_not_grow_with_the_items(route):
    counts = []
    for things in (30, 300):
        group = house(things)
        group.rate("Ana", [3] * (things // 2), finish=False)
        with CaptureQueriesContext(connection) as queries:
            assert group.get("Ana", route).status_code == 200
        counts.append(len(queries))
    assert counts[0] == counts[1]


def button(page, label):
    return next(value for value, name in page.context["choices"] if name == label)


@pytest.mark.parametrize("appraisal", [1500, 30, 12, "99999999999.99"])
def test_must_have_raises_a_rating_that_came_from_an_appraisal(appraisal):
    things = [Item(name="Clock", appraisal=appraisal), Item(name="Mug", appraisal=4)]
    group = splits.make(things=things, preset="estate")
    group.post("Ana", "from-appraisals", version=1)
    page = group.post("Ana", "rate", go="buttons")
    group.post("Ana", "save", **answer(group, "Clock", button(page, "Must have")))
    assert values(group, "Ana")["Clock"] > Decimal(appraisal)
    assert group.get("Ana", "rate").context["rows"][0].label == "Must have"


def test_buttons_drawn_before_the_appraisals_were_taken_save_nothing():
    group = splits.make(things=[Item(name="Clock", appraisal=1500)], preset="estate")
    group.post("Ana", "from-appraisals", version=1)
    assert "out of date" in group.post("Ana", "save", unit=1, **answer(group, "Clock", "30")).text
    assert values(group, "Ana") == {"Clock": 1500}


def test_a_page_sent_again_does_not_undo_a_later_change():
    group = splits.make()
    first = {"drawn": group.get("Ana", "rate").context["drawn"], **answer(group, "Piano", "3")}
    group.post("Ana", "rate", **first)
    group.post("Ana", "save", **answer(group, "Piano", "30"))
    assert "kept that newer answer" in words(group.post("Ana", "rate", go="next", **first))
    assert values(group, "Ana") == {"Piano": 30}
