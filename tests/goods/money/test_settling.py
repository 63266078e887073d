import re
from datetime import timedelta
from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from splitter.core import solving
from splitter.core.outcome import Outcome
from splitter.goods.inventory import actions as inventory
from splitter.goods.inventory import photos, pictures
from splitter.goods.money.settlement import Settlement
from splitter.goods.record import actions as records
from splitter.goods.swaps import actions as swaps
from splitter.models import Item, Rating, Run, Split
from splitter.models.goods import Record, SecondRound
from tests import splits
from tests.goods.houses import APPRAISALS, VALUES, divided, house, jpeg, pdf_text, rated, upload
from tests.splits import words

pytestmark = pytest.mark.django_db


def payments(group):
    ledger = Settlement(group.fresh(), Outcome.published(group.split)).ledger
    return [(payment.payer, payment.payee, payment.amount) for payment in ledger.payments]


def with_bequest(counts, **fields):
    group = house(APPRAISALS | {"Ring": 400}, **fields)
    change = {"bequest_to": group.members["Ben"], "bequest_in_ledger": counts}
    inventory.change(group.split, {group.items["Ring"].pk: change})
    return rated(group).solve()


def test_the_ledger_evens_each_share_and_says_that_it_is_outside_the_guarantee():
    group = divided(ledger=True)
    assert payments(group) == [("Ana", "Ben", 100), ("Cho", "Ben", 50)]
    text = words(group.get("Ben", "member"))
    assert "Ana pays you £100.00" in text
    assert "outside the guarantee against envy" in text
    assert "ledger" not in words(divided().get("Ben", "member"))


@pytest.mark.parametrize(
    ("counts", "expected"),
    [(False, [("Ana", "Ben", 100), ("Cho", "Ben", 50)]), (True, [("Ben", "Ana", 100), ("Ben", "Cho", 50)])],
)
def test_a_bequest_stays_outside_the_division_and_counts_or_comes_on_top(counts, expected):
    group = with_bequest(counts, ledger=True)
    assert "Ring" not in [thing["name"] for thing in group.split.published.items]
    assert payments(group) == expected
    text = words(group.get("Ben", "member"))
    assert f"Ring goes to you. It {'counts towards' if counts else 'comes on top of'} the share." in text
    assert "what we say about envy does not cover them" in text


def test_an_heir_left_out_for_silence_keeps_their_share_in_cash():
    group = rated(house(ledger=True, silent_rule="leave_out"), {"Ana": [9, 0, 9, 0], "Ben": [0, 9, 0, 0]})
    Split.objects.update(deadline=timezone.now() - timedelta(days=1))
    group.solve(without=["Cho"])
    assert payments(group) == [("Ana", "Ben", 150), ("Ana", "Cho", 250)]
    assert "Ana pays you £250.00" in words(group.get("Cho", "member"))
    assert "Cho gave no finished ratings" in pdf_text(group.get("Cho", "member-record").getvalue())


def test_a_missing_appraisal_holds_up_the_payments_until_it_is_supplied_on_the_record():
    group = divided(APPRAISALS | {"Lamp": None, "Broom": None}, ledger=True)
    group.post("Ana", "accept", seen=swaps.stamp(Outcome.published(group.split)))
    assert "Lamp (no. 2) has no appraisal" in words(group.get("Ana", "member"))
    assert payments(group) == []
    group.post(None, "appraise", **{f"a{group.items[name].pk}": "100" for name in ("Lamp", "Piano")})
    assert payments(group) == [("Ana", "Ben", 100), ("Cho", "Ben", 50)]
    assert group.history()[-1] == "After the result, the organiser appraised “Lamp” at £100.00."
    assert "Nobody has accepted" in words(group.get("Ana", "member"))


def test_a_thing_that_outweighs_a_share_is_warned_of_and_sold_once_everyone_asks():
    group = house({"Car": 9000, "Lamp": 100, "Rug": 100, "Vase": 100, "Desk": 100})
    car = group.items["Car"]
    assert "Car outweighs a fair share" in words(group.get(None, "organiser"))
    assert "your share of everything appraised comes to £2,350.00" in words(group.get("Ben", "member"))
    for name, sell in (("Ana", "yes"), ("Ben", "yes"), ("Ana", "no"), ("Cho", "yes")):
        group.post(name, "wish-to-sell", car.pk, sell=sell)
    assert car in group.split.items.divided()
    text = words(group.post("Ana", "wish-to-sell", car.pk, sell="yes"))
    assert car not in group.split.items.divided()
    assert "outweighs" not in text


def test_what_nobody_wanted_seeds_one_second_round_with_its_photos():
    group = house(extra=[Item(name="Boat", for_sale=True)])
    group.post(None, "add-photos", group.items["Broom"].pk, photos=[upload("a.jpg")])
    text = words(rated(group).solve().get("Ben", "member-leftovers"))
    assert text.index("Boat") < text.index("Left over") < text.index("Broom")
    assert "Piano" not in text
    for _ in range(2):
        assert "The flat: second round" in words(group.post(None, "second-round"))
    second = SecondRound.objects.get().split
    assert [(thing.name, thing.appraisal) for thing in second.items.all()] == [("Broom", 1)]
    assert list(second.members.values_list("name", "share")) == [
        ("Ana", "1/2"),
        ("Ben", "1/4"),
        ("Cho", "1/4"),
    ]
    assert second.photos.get().large.read_bytes() == group.split.photos.get().large.read_bytes()
    page = group.get("Ben", "member-leftovers").content.decode()
    assert [member.name for member in second.members.all() if member.invitation in page] == ["Ben"]


def test_the_record_tells_the_whole_story_without_anyones_values():
    group = house(APPRAISALS | {"Cup": 7, "Saucer": 3}, ledger=True)
    inventory.join(group.split, [group.items["Cup"].pk, group.items["Saucer"].pk], "Tea set")
    rated(
        group, {"Ana": [98765, 0, 0, 0, 0], "Ben": [0, 87654, 0, 0, 76543], "Cho": [0, 0, 65432, 0, 0]}
    ).solve()
    swaps.agree(group.member("Ben"), swaps.propose(group.member("Ana"), 1, {0: 1}, {}).pk)
    response = group.get("Cho", "member-record")
    text = pdf_text(response.getvalue())
    assert response["Content-Disposition"] == 'attachment; filename="the-flat-record.pdf"'
    assert "The shares are Ana 1/2, Ben 1/4 and Cho 1/4." in text
    assert "Ben 1/4 3 things £710.00" in text
    assert "Cup Ben Part of set 7" in text
    assert "Broom Sell or donate" in text
    assert "Ana gave Ben “Piano” (no. 1). Both agreed." in text
    assert "As first worked out: Nobody would rather" in text
    assert group.split.published.fingerprint in text
    assert not any(
        str(int(value)) in text.replace(",", "")
        for value in Rating.objects.filter(value__gt=0).values_list("value", flat=True)
    )
    pick_up = pdf_text(group.get(None, "organiser-pick-up", group.members["Ben"].pk).getvalue())
    assert "4 things to collect" in pick_up
    assert "Rug" not in pick_up


def test_shared_things_have_a_record_too():
    text = pdf_text(splits.solved(VALUES).get("Ana", "member-record").getvalue())
    assert "Piano Ana" in text
    assert "apprais" not in text.lower()


@pytest.fixture
def long_house(monkeypatch):
    monkeypatch.setattr(records, "AT_ONCE", 0)
    return divided()


def test_a_long_record_is_built_by_the_worker_and_again_after_a_change(long_house):
    for who in VALUES:
        assert "The PDF is not ready yet" in words(long_house.get(who, "member-record"))
    for _ in range(2):
        records.build(Record.objects.get().pk)
    assert Record.objects.get().attempts == 1
    assert "Has accepted" not in pdf_text(long_house.get("Ana", "member-record").getvalue())
    swaps.accept_outcome(long_house.member("Ana"), swaps.stamp(Outcome.published(long_house.split)))
    assert "The PDF is not ready yet" in words(long_house.get("Ana", "member-record"))
    records.build(Record.objects.get().pk)
    assert "Has accepted" in pdf_text(long_house.get("Ana", "member-record").getvalue())


def test_a_record_whose_worker_died_is_asked_for_again_and_then_fails_visibly(
    long_house, django_capture_on_commit_callbacks
):
    long_house.get("Ana", "member-record")
    Record.objects.update(state="building", attempts=1, touched_at=timezone.now() - timedelta(hours=1))
    with django_capture_on_commit_callbacks() as rings:
        long_house.get("Ana", "member-record")
    assert (Record.objects.get().state, len(rings)) == ("waiting", 1)
    Record.objects.update(state="building", attempts=3, touched_at=timezone.now() - timedelta(hours=1))
    assert "could not be made" in words(long_house.get("Ana", "member-record"))
    assert "The PDF is not ready yet" in words(long_house.post("Ana", "member-record"))


def test_the_example_shows_a_whole_house(client):
    landing = client.post("/examples/", {"example": "estate"}).url
    solving.solve_run(Run.objects.get().pk)
    text = words(client.get(landing))
    for part in ("You receive", "Sapphire ring goes to Noor", "3 things are left over", "Who pays whom"):
        assert part in text
    assert "You bid £1,900. It is yours at £1,650, which was the next highest bid." in text
    assert re.search(r"You (pay|are paid) £[\d,.]+\.", text)
    assert "nobody would rather have someone else’s things and payments, share for share." in text
    assert not Split.objects.get().items.filter(is_set=False, photos=None).exists()


def queries_of_each_page(size):
    """Everything comes in proportion: photos, sets, bequests, sales and things that nobody wants."""
    group = house({f"Thing {n}": 10 + n for n in range(6 * size)}, ledger=True)
    things, picture = list(group.items.values()), pictures.prepare("a.jpg", jpeg())
    photos.keep([(thing, picture) for thing in things])
    for first in range(0, len(things), 6):
        whole = inventory.join(group.split, [things[first].pk, things[first + 1].pk])
        will = {
            things[first + 2].pk: {"bequest_to": group.members["Ben"]},
            things[first + 3].pk: {"for_sale": True},
        }
        inventory.change(group.split, will)
    counts = {}

    def count(who, route, *args):
        with CaptureQueriesContext(connection) as queries:
            response = group.clients[who].get(group.url(who, route, *args))
        assert response.status_code == 200, route
        counts[group.split.state, route] = len(queries)

    for route in ("organiser", "inventory", "describe", "add-things"):
        count(None, route)
    count(None, "edit-thing", whole.pk)
    for route in ("rate", "catalogue", "paper"):
        count("Ben", route)
    rated(
        group, {name: [Decimal(n % 3 and n + i) for n in range(3 * size)] for i, name in enumerate(VALUES)}
    ).solve()
    held = Outcome.published(group.split).allocation[0]
    swaps.propose(group.member("Ana"), 1, dict.fromkeys(held, 1), {})
    count(None, "organiser")
    for route in ("member", "swaps", "member-leftovers", "member-record"):
        count("Ben", route)
    count("Ben", "propose", 0)
    count("Ben", "member-thing", whole.pk)
    return counts


def test_no_page_asks_more_of_the_database_for_more_things():
    assert queries_of_each_page(3) == queries_of_each_page(8)
