"""Where the inventory's features meet each other, and the result."""

from datetime import timedelta

import pytest
from django.utils import timezone

from splitter.core import deadlines, items
from splitter.goods.inventory import actions as inventory
from splitter.models import Item, Letter, Split
from tests.goods.houses import VALUES, divided, house, pdf_text, rated
from tests.goods.money.purses import page, thing
from tests.splits import words
from tests.support.pages import Page, refusal

pytestmark = pytest.mark.django_db


def with_set(**fields):
    group = house(**fields)
    group.parts = [group.items["Lamp"].pk, group.items["Rug"].pk]
    group.set = inventory.join(group.split, group.parts, "Corner")
    return group


def test_a_thing_can_be_left_to_someone_with_no_share():
    group = house()
    page(group, None, "edit-thing", group.items["Broom"].pk).press("Save", left_to="Aunt Ida")
    group.post(None, "edit-thing", group.items["Broom"].pk, name="Broom", quantity=1, appraisal=2)
    rated(group).solve()
    assert "Broom goes to Aunt Ida, who has no share." in page(group, "Ana").text
    assert "Broom Left to Aunt Ida" in pdf_text(group.get("Ana", "member-record").getvalue())
    assert "Aunt Ida: - No. 4, Broom" in page(group, None).text
    assert "Aunt Ida,4,Broom" in group.get("Ana", "member-result-file", "csv").text


def test_no_shares_are_shown_while_a_new_heir_has_none():
    group = house()
    group.post(None, "people", people="Dev")
    text = page(group, "Ana").text
    assert "the organiser has still to set one for Dev" in text
    assert "share of everything" not in text


def test_a_bequest_survives_its_heirs_withdrawal_and_a_new_description():
    group = house()
    inventory.change(group.split, {group.items["Rug"].pk: {"bequest_to": group.members["Cho"]}})
    group.post("Cho", "withdraw", sure="on")
    page(group, None, "edit-thing", group.items["Rug"].pk).press("Save", description="Wool")
    assert [item.description for item in group.member("Cho").bequests.all()] == ["Wool"]


def test_a_bequest_comes_first_in_a_result_and_is_in_the_text():
    group = house()
    inventory.change(group.split, {group.items["Piano"].pk: {"bequest_to": group.members["Cho"]}})
    rated(group, {"Ana": [5, 0, 0], "Ben": [0, 5, 0], "Cho": [0, 0, 0]}).solve()
    text = page(group, "Cho").text
    assert "You receive Piano left to you in the will" in text
    assert "nothing this time" not in text
    assert "Cho: - No. 1, Piano (Bequest" in page(group, None).text


def test_the_page_names_who_accepted_where_an_heir_could_not():
    group = house(ledger=True)
    inventory.change(group.split, {group.items["Broom"].pk: {"bequest_to": group.members["Cho"]}})
    group.post("Cho", "withdraw", sure="on")
    rated(group, {name: VALUES[name] for name in ("Ana", "Ben")}).solve()
    for name in ("Ana", "Ben"):
        page(group, name).press("I accept")
    text = page(group, None).text
    assert "Accepted by Ana and Ben. We could not ask Cho" in text
    assert "share of everything appraised" not in text  # the ledger has the one figure for that
    assert "You still receive Broom" in page(group, "Cho").text


def test_a_number_is_never_used_again():
    group = with_set()
    inventory.separate(group.split, [group.set.pk])
    group.post(None, "add-things", things="Vase")
    assert (group.set.number, group.split.items.get(name="Vase").number) == (5, 6)


def test_parts_move_with_their_set():
    group = with_set()
    group.post(None, "bulk", act="room", ids=group.set.pk, sure="yes", location="Attic")
    assert set(group.split.items.filter(location="Attic").values_list("name", flat=True)) == {
        "Corner",
        "Lamp",
        "Rug",
    }


def test_a_set_ticked_with_its_parts_can_be_left_to_an_heir_whom_each_part_names():
    group = with_set()
    chosen = Page(group.post(None, "bulk", act="bequeath", ids=[group.set.pk, *group.parts]))
    assert not refusal(chosen.press("Apply to", bequest_to=group.members["Ben"].pk))
    assert list(group.member("Ben").bequests.all()) == [group.set]
    assert "Left to Ben" in page(group, "Ana", "member-thing", group.parts[0]).text
    assert "Left to Ben" in page(group, None, "edit-thing", group.parts[0]).text


def test_one_save_can_appraise_a_part_and_its_set():
    group = with_set()
    typed = {f"{group.parts[0]}-appraisal": "60", f"{group.set.pk}-appraisal": "500"}
    page(group, None, "describe").press("Save", **typed)
    assert Item.objects.get(pk=group.set.pk).appraisal == 500


def test_a_room_is_one_room_however_it_is_typed_and_can_still_be_renamed():
    group = house()
    group.post(None, "add-things", things="Vase", room="hall")
    items.update_items(group.split, {group.items["Rug"].pk: {"location": "HALL"}})
    assert set(group.split.items.values_list("location", flat=True)) == {"Hall"}
    group.post(None, "bulk", act="room", all="on", sure="yes", location="hall")
    assert set(group.split.items.values_list("location", flat=True)) == {"hall"}


def test_some_of_several_divisible_things_is_a_part_of_the_whole():
    group = house(
        {},
        [thing("Firewood", 500, quantity=3, divisible=True), thing("Sand", 5, quantity=3, divisible=True)],
        currency="JPY",
    )
    rated(group, {"Ana": [9, 0], "Ben": [9, 0], "Cho": [0, 9]}).solve()
    text = page(group, None).text
    assert all(part in text for part in ("66.7% of Firewood", "33.3% of Firewood", "Sand × 3"))
    assert "Ana,1,Firewood,2,,500," in group.get(None, "organiser-result-file", "csv").text


def test_a_long_description_without_spaces_keeps_its_start_in_the_record():
    group = divided(extra=[Item(name="Scroll", description="桜の" + "絵" * 700, for_sale=True)])
    text = pdf_text(group.get("Ana", "member-record").getvalue()).replace("\0", "")
    assert "桜の絵" in text


def test_those_who_finished_are_told_that_the_split_waits_past_its_deadline(settings):
    settings.MAIL_ENABLED = True
    group = house()
    group.split.members.update(email="someone@example.org")
    group.rate("Ana", VALUES["Ana"])
    Split.objects.update(deadline=timezone.now() - timedelta(minutes=1))
    for _ in range(2):
        deadlines.tick()
    assert [letter.member.name for letter in Letter.objects.filter(body__contains="rule is to wait")] == [
        "Ana"
    ]
    assert "The deadline has passed, and the rule is to wait" in page(group, "Ana").text


def test_previews_have_addresses_that_back_can_return_to():
    group = house()
    sent = page(group, None, "inventory", room="Hall").press("Next", act="sell", ids=[group.items["Rug"].pk])
    preview = Page(group.clients[None].get(sent.url))
    assert not group.split.items.filter(for_sale=True).exists()
    assert preview.press("Apply to 1 thing").url == group.url(None, "inventory") + "?room=Hall"
    assert group.split.items.get(for_sale=True).name == "Rug"

    group = divided()
    sent = page(group, "Ana", "propose", 1).press("See what it does", give0=1)
    assert "Send this to Ben?" in words(group.clients["Ana"].get(sent.url + "send"))
    assert not group.split.published.swaps.exists()
    back = Page(group.clients["Ana"].get(sent.url)).press("Change it")
    assert Page(group.clients["Ana"].get(back.url)).forms[-1].fields["give0"] == ["1"]
