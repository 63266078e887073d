"""Nothing that someone entered is dropped as a side effect without a warning."""

import pytest

from splitter.goods.inventory import actions as inventory
from splitter.models import Item
from tests.goods.houses import house
from tests.support.pages import Page, refusal

pytestmark = pytest.mark.django_db


def with_a_set(**fields):
    group = house()
    whole = inventory.join(group.split, [group.items["Lamp"].pk, group.items["Rug"].pk], "Pair")
    inventory.change(group.split, {whole.pk: fields})
    return group, whole


def asked(group, act, *things):
    return Page(group.post(None, "bulk", act=act, ids=[thing.pk for thing in things]))


def test_taking_a_set_apart_warns_of_its_bequest_and_its_own_figure():
    group, whole = with_a_set(appraisal=500)
    inventory.change(group.split, {whole.pk: {"bequest_to": group.members["Ben"]}})
    page = asked(group, "separate", whole)
    for warning in ("“Lamp” no longer goes to Ben.", "The appraisal of “Pair”, £500.00, is lost."):
        assert warning in page.text
    assert Item.objects.filter(pk=whole.pk).exists()
    assert not refusal(page.press("Apply"))
    assert not Item.objects.filter(pk=whole.pk).exists()


def test_merging_warns_of_a_name_a_sale_and_a_quantity():
    group = house(extra=[Item(name="Gran’s chairs", quantity=6, for_sale=True)])
    text = asked(group, "merge", group.items["Rug"], group.items["Gran’s chairs"]).text
    for warning in ("“Gran’s chairs” goes", "no longer taken out for sale", "“Gran’s chairs”, 6, is lost"):
        assert warning in text


def test_a_loss_that_arose_after_the_page_was_opened_is_shown_first():
    group, whole = with_a_set()
    page = asked(group, "remove", group.items["Lamp"])
    group.rate("Ana", [1, 1, 1], finish=False)
    again = Page(page.press("Remove"))
    assert "The ratings that people gave “Pair” are lost." in again.text
    assert whole.parts.count() == 2


def test_an_act_without_side_effects_has_no_warning():
    group = house()
    for act in ("remove", "appraise", "sell", "room", "join"):
        assert "also changes" not in asked(group, act, group.items["Lamp"], group.items["Rug"]).text


def test_a_sets_own_figure_outlives_a_change_to_a_part():
    group, whole = with_a_set()
    lamp = group.items["Lamp"].pk
    inventory.change(group.split, {lamp: {"appraisal": 60}, whole.pk: {"appraisal": 500}})
    inventory.change(group.split, {lamp: {"appraisal": 70}})
    assert Item.objects.get(pk=whole.pk).appraisal == 500


def test_describing_a_bequest_keeps_it_though_its_heir_has_withdrawn():
    group = house()
    rug = group.items["Rug"].pk
    inventory.change(group.split, {rug: {"bequest_to": group.members["Cho"]}})
    group.post("Cho", "withdraw", sure="on")
    assert not refusal(Page(group.get(None, "edit-thing", rug)).press("Save", description="Persian"))
    assert Item.objects.get(pk=rug).bequest_to == group.members["Cho"]
