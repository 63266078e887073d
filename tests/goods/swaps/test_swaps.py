import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
from django.db import connection

from splitter.core import withdrawal
from splitter.core.errors import Refused
from splitter.core.outcome import Outcome
from splitter.goods.swaps import actions as swaps
from splitter.models import Entry, Item
from splitter.models.goods import Swap
from tests import splits
from tests.goods.houses import VALUES, divided
from tests.splits import words

pytestmark = pytest.mark.django_db
ANA, BEN, CHO = PIANO, LAMP, RUG = range(3)


@pytest.fixture
def flat():
    return splits.solved(VALUES)


def now(group):
    return Outcome.published(group.fresh())


def offer(group, who, partner, gives=(), takes=()):
    return swaps.propose(group.member(who), partner, dict.fromkeys(gives, 1), dict.fromkeys(takes, 1))


def answer(group, who, swap, choice="agree"):
    return words(group.post(who, "answer-swap", swap.pk, answer=choice))


def test_a_swap_holds_once_both_agree_and_the_original_stays_on_record(flat):
    flat.post("Ana", "propose", BEN, give0=1, take1=1)
    assert not Swap.objects.exists()
    for _ in range(2):
        flat.post("Ana", "propose", BEN, give0=1, take1=1, step="send")
    assert now(flat).allocation == [[PIANO], [LAMP], [RUG]]
    assert "1 offer is waiting for your answer" in words(flat.get("Ben", "member"))
    for _ in range(2):
        answer(flat, "Ben", Swap.objects.get())
    assert (now(flat).allocation, now(flat).revision) == ([[LAMP], [PIANO], [RUG]], 1)
    assert Outcome(flat.split.published, original=True).allocation == [[PIANO], [LAMP], [RUG]]
    assert flat.history()[-1] == "Ana gave Ben “Piano” in return for “Lamp”. Both agreed."


def test_each_side_sees_only_what_it_does_to_them():
    group = splits.solved({"Ana": [83, 11, 6, 0], "Ben": [17, 79, 4, 0], "Cho": [5, 5, 90, 0]})
    offer(group, "Ana", BEN, [PIANO], [LAMP])
    anas, bens, chos = (words(group.get(name, "swaps")) for name in VALUES)
    assert "worse off: your things go from 83% of everything to 11%" in anas
    assert "from 79% of everything to 17%" in bens
    assert not any(figure in anas for figure in ("79%", "17%"))
    assert not any(figure in bens for figure in ("83%", "11%"))
    assert "Piano" not in chos


def test_a_small_gain_is_not_rounded_away():
    group = splits.solved({"Ana": [10_000, 1, 0, 0], "Ben": [0, 9, 1, 0]})
    assert "better off: your things go from 99.99% of everything to 100.00%" in words(
        group.post("Ana", "propose", BEN, take1=1)
    )


def test_a_new_invitation_shows_nothing_made_from_the_old_values(flat):
    offer(flat, "Ana", BEN, [PIANO])
    Entry.objects.filter(name="Ben").update(sealed=True)
    for response in (
        flat.get("Ben", "swaps"),
        flat.get("Ben", "propose", ANA),
        flat.post("Ben", "propose", ANA, take0=1),
    ):
        assert "Piano" in words(response)
        assert "%" not in words(response)
        assert "want most" not in words(response)


@pytest.mark.parametrize(
    ("who", "choice"), [("Ana", "agree"), ("Cho", "agree"), ("Cho", "decline"), ("Ben", "withdraw")]
)
def test_nobody_answers_for_another(flat, who, choice):
    swap = offer(flat, "Ana", BEN, takes=[LAMP])
    assert "not yours to answer" in answer(flat, who, swap, choice)
    assert Swap.objects.get().state == "open"


@pytest.mark.parametrize(
    ("who", "choice", "state"), [("Ben", "decline", "declined"), ("Ana", "withdraw", "withdrawn")]
)
def test_an_offer_that_was_called_off_cannot_be_agreed(flat, who, choice, state):
    swap = offer(flat, "Ana", BEN, [PIANO])
    answer(flat, who, swap, choice)
    assert f"already {state}" in answer(flat, "Ben", swap)
    assert now(flat).revision == 0


def test_of_two_offers_of_one_thing_only_the_first_agreed_holds(flat):
    to_ben, to_cho = offer(flat, "Ana", BEN, [PIANO]), offer(flat, "Ana", CHO, [PIANO])
    answer(flat, "Cho", to_cho)
    assert "changed hands" in answer(flat, "Ben", to_ben)
    assert now(flat).allocation == [[], [LAMP], [PIANO, RUG]]


@pytest.mark.django_db(transaction=True)
def test_two_swaps_that_race_for_one_thing_cannot_both_win(flat, monkeypatch):
    offers = {"Ben": offer(flat, "Ana", BEN, [PIANO]), "Cho": offer(flat, "Ana", CHO, [PIANO])}
    start, recheck = threading.Barrier(2), swaps._recheck
    # Dawdling between reading and writing makes sure that the two overlap.
    monkeypatch.setattr(swaps, "_recheck", lambda *args: time.sleep(0.2) or recheck(*args))

    def agree(name):
        try:
            member = flat.member(name)
            start.wait()
            swaps.agree(member, offers[name].pk)
        except Refused as refusal:
            return str(refusal)
        finally:
            connection.close()
        return "agreed"

    with ThreadPoolExecutor(2) as pool:
        assert sorted(pool.map(agree, offers)) == [swaps.GONE, "agreed"]
    assert now(flat).revision == 1
    assert sum(bundle.count(PIANO) for bundle in now(flat).allocation) == 1


def test_copies_and_hundredths_can_be_swapped_in_part():
    things = [Item(name="Chair", quantity=3), Item(name="Wine", divisible=True)]
    group = splits.solved({"Ana": [1, 0], "Ben": [0, 1]}, things)
    assert "Choose from 0 to 3" in words(group.post("Ana", "propose", BEN, give0=4))
    group.post("Ana", "propose", BEN, give0=2, take1=35, step="send")
    answer(group, "Ben", Swap.objects.get())
    assert [str(lot) for lot in now(group).bundles[ANA].lots] == ["Chair", "35% of Wine"]


def test_an_empty_or_impossible_offer_is_refused(flat):
    assert "Choose at least one thing" in words(flat.post("Ana", "propose", BEN, step="send"))
    assert "changed hands" in words(flat.post("Ana", "propose", BEN, give0=1, take2=1, step="send"))
    with pytest.raises(Refused, match="changed hands"):
        offer(flat, "Ana", BEN, [RUG])
    assert not Swap.objects.exists()


def test_claims_are_rechecked_weakened_and_restored(flat):
    assert (now(flat).fairness, now(flat).efficiency) == ("envy-free", "certified")
    answer(flat, "Ben", offer(flat, "Ana", BEN, [PIANO], [LAMP]))
    assert (now(flat).fairness, now(flat).efficiency) == ("EFX", "unproven")
    assert "Nothing is wasted" not in words(flat.get("Cho", "member"))
    gift = offer(flat, "Ana", BEN, [LAMP])
    assert "our promise would no longer hold for you" in words(flat.get("Ana", "swaps"))
    answer(flat, "Ben", gift)
    assert "by more than one of them" in words(flat.get(None, "organiser"))
    answer(flat, "Ana", offer(flat, "Ben", ANA, [PIANO]))
    assert (now(flat).fairness, now(flat).efficiency) == ("envy-free", "certified")


def test_nothing_is_claimed_once_someone_has_erased_their_values(flat):
    withdrawal.withdraw(flat.member("Cho"))
    answer(flat, "Ben", offer(flat, "Ana", BEN, [PIANO]))
    assert (now(flat).fairness, now(flat).efficiency) == ("unchecked", "unproven")


def test_acceptance_is_of_the_outcome_that_was_seen(flat):
    seen = swaps.stamp(now(flat))
    assert "Accepted by Cho. Still to accept: Ana and Ben" in words(flat.post("Cho", "accept", seen=seen))
    answer(flat, "Ben", offer(flat, "Ana", BEN, [PIANO]))
    assert "The outcome changed" in words(flat.post("Ana", "accept", seen=seen))
    assert "Nobody has accepted since the last swap" in words(flat.get(None, "organiser"))
    for name in VALUES:
        flat.post(name, "accept", seen=swaps.stamp(now(flat)))
    assert "Everyone has accepted" in words(flat.get(None, "organiser"))


def test_an_offer_does_not_outlive_its_run(flat):
    swap = offer(flat, "Ana", BEN, [PIANO])
    flat.post(None, "reopen")
    for name in VALUES:
        flat.post(name, "answer-reopening", agree="yes")
    assert "not yours to answer" in answer(flat.solve(without=flat.members), "Ben", swap)
    assert now(flat).revision == 0


def test_a_swap_says_what_it_costs_in_the_ledger_and_moves_it():
    group = divided(ledger=True)
    swap = offer(group, "Ana", BEN, [PIANO], [LAMP])
    assert "credited £500.00" in words(group.get("Ana", "swaps"))
    assert "costs you £500.00" in words(group.get("Ben", "swaps"))
    answer(group, "Ben", swap)
    assert "You pay Ana £350.00" in words(group.get("Ben", "member"))
