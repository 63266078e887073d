"""Swaps and gifts by consent, and accepting the outcome.

Each takes the split's lock and then reads who holds what, so of two swaps for one thing only one can win.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, cast

from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from solver.check.words import assess
from solver.money import rated_part
from splitter.core import history, runs
from splitter.core.errors import Refused
from splitter.core.locks import lock
from splitter.core.outcome import Outcome
from splitter.goods.money.reckoning import Reckoning
from splitter.models import Entry, Member, Revision
from splitter.models.frozen import StoredResult
from splitter.models.goods import Swap

from .limits import excess

if TYPE_CHECKING:
    from django_stubs_ext import StrOrPromise

MOST_OPEN = 20  # offers by one member
GONE = gettext_lazy("One of these things has changed hands in the meantime.")
OVER = gettext_lazy("This would pass your limit. Tick the box if you agree to that.")
MOVED = gettext_lazy("The payments have changed since this offer was made, so it must be made again.")
ENDED = {
    "lapsed": GONE,
    "agreed": gettext_lazy("This offer was already agreed."),
    "declined": gettext_lazy("This offer was already declined."),
    "withdrawn": gettext_lazy("This offer was already withdrawn."),
}


@transaction.atomic
def propose(
    member: Member, partner: int, gives: Mapping[int, int], takes: Mapping[int, int], consented: str = ""
) -> Swap:
    """Offer units of items, by index, to the member at position `partner`. Proposing is agreeing.

    `consented` is a payment above their limit that the member has agreed to, here and in `agree`.
    """
    outcome, entry = _lock_outcome(member)
    other = outcome.run.entries.defer("values").filter(position=partner).exclude(pk=entry.pk).first()
    if other is None:
        raise Refused(_("Choose someone else who took part in the division."))
    swap = draft(outcome, entry.position, partner, gives, takes)
    swap.consented = _consent(outcome, entry, swap, consented, OVER)
    mine = list(outcome.run.swaps.filter(proposer=entry.position, state=Swap.State.OPEN))
    for earlier in mine:
        if (earlier.partner, earlier.gives, earlier.takes) == (partner, swap.gives, swap.takes):
            Swap.objects.filter(pk=earlier.pk).update(consented=swap.consented)
            return earlier  # a second click, or consent given anew
    if len(mine) >= MOST_OPEN:
        raise Refused(
            _("You have %(most)s offers waiting. Withdraw one before you make another.") % {"most": MOST_OPEN}
        )
    swap.save()
    history.touch(member.split)
    return swap


def draft(
    outcome: Outcome, proposer: int, partner: int, gives: Mapping[int, int], takes: Mapping[int, int]
) -> Swap:
    """An unsaved offer that could be carried out now."""
    given, taken = Counter(gives) - Counter(takes), Counter(takes) - Counter(gives)
    if not given and not taken:
        raise Refused(_("Choose at least one thing to give or to ask for."))
    if given - Counter(outcome.allocation[proposer]) or taken - Counter(outcome.allocation[partner]):
        raise Refused(GONE)
    units = {"gives": sorted(given.elements()), "takes": sorted(taken.elements())}
    return Swap(run=outcome.run, proposer=proposer, partner=partner, **units)


def carried_out(swap: Swap, bundles: Sequence[Sequence[int]]) -> list[list[int]] | None:
    """The bundles after the swap, or None if someone lacks what they would give."""
    after = [list(bundle) for bundle in bundles]
    for person, leaving, coming in (
        (swap.proposer, swap.gives, swap.takes),
        (swap.partner, swap.takes, swap.gives),
    ):
        held = Counter(bundles[person])
        if Counter(leaving) - held:
            return None
        after[person] = sorted((held - Counter(leaving) + Counter(coming)).elements())
    return after


@transaction.atomic
def agree(member: Member, swap_id: int, consented: str = "") -> None:
    outcome, entry = _lock_outcome(member)
    swap = _find(outcome, swap_id, partner=entry.position)
    if swap.state == Swap.State.AGREED:
        return
    _require_open(swap)
    bundles = carried_out(swap, outcome.allocation)
    if bundles is None:
        raise Refused(GONE)
    _consent(outcome, entry, swap, consented, OVER)
    _consent(outcome, outcome.run.entries.get(position=swap.proposer), swap, swap.consented, MOVED)
    Revision.objects.create(run=outcome.run, number=outcome.revision + 1, result=_recheck(outcome, bundles))
    _end(swap, Swap.State.AGREED)
    for other in outcome.run.swaps.filter(state=Swap.State.OPEN):
        if carried_out(other, bundles) is None:
            _end(other, Swap.State.LAPSED)
    _record(outcome, swap)


@transaction.atomic
def decline(member: Member, swap_id: int) -> None:
    outcome, entry = _lock_outcome(member)
    _call_off(_find(outcome, swap_id, partner=entry.position), Swap.State.DECLINED)


@transaction.atomic
def withdraw(member: Member, swap_id: int) -> None:
    outcome, entry = _lock_outcome(member)
    _call_off(_find(outcome, swap_id, proposer=entry.position), Swap.State.WITHDRAWN)


@transaction.atomic
def accept_outcome(member: Member, seen: str) -> None:
    """`seen` is the `stamp` of the outcome that the member was looking at."""
    outcome, entry = _lock_outcome(member)
    if seen != stamp(outcome):
        raise Refused(_("The outcome changed after this page was opened. Please look it over first."))
    member.remarks.filter(run=outcome.run).delete()
    if entry.accepted != outcome.revision:
        Entry.objects.filter(pk=entry.pk).update(accepted=outcome.revision)
        code = "accepted.revision" if outcome.revision else "accepted"
        history.record(member.split, code, member.name, revision=outcome.revision)


def stamp(outcome: Outcome) -> str:
    """Changes with a new run, a swap, a late appraisal or a sale."""
    return f"{outcome.run.number}.{outcome.revision}.{outcome.run.split.version}"


def _lock_outcome(member: Member) -> tuple[Outcome, Entry]:
    split = lock(member.split_id)
    outcome = Outcome.published(split) if "swaps" in split.kind.features else None
    if outcome is None:
        raise Refused(_("There is no result to change or accept just now."))
    entry = outcome.entry_of(member)
    if entry is None:
        raise Refused(_("Only those who took part in the division can do this."))
    return outcome, entry


def _find(outcome: Outcome, swap_id: int, **side: int) -> Swap:
    swap = outcome.run.swaps.filter(pk=swap_id, **side).first()
    if swap is None:
        raise Refused(_("That offer is not yours to answer."))
    return swap


def _consent(outcome: Outcome, entry: Entry, swap: Swap, consented: str, refusal: StrOrPromise) -> str:
    """The payment above this side's limit, if there is one and they have agreed to it."""
    over = excess(outcome, entry, carried_out(swap, outcome.allocation) or outcome.allocation)
    if over and not over.is_agreed(consented):
        raise Refused(refusal)
    return str(over.payment) if over else ""


def _require_open(swap: Swap) -> None:
    if swap.state != Swap.State.OPEN:
        raise Refused(ENDED[swap.state])


def _call_off(swap: Swap, state: Swap.State) -> None:
    if swap.state != state:
        _require_open(swap)
        _end(swap, state)


def _end(swap: Swap, state: Swap.State) -> None:
    swap.state = state
    swap.save(update_fields=["state"])


def _recheck(outcome: Outcome, held: list[list[int]]) -> StoredResult:
    """The claims that hold for the new bundles, found afresh. None is inherited from the run."""
    first = outcome.run.result
    assert first is not None
    bundles, firsts = (
        [[index for index in bundle if ("group" in outcome.run.items[index]) == is_first] for bundle in held]
        for is_first in (False, True)
    )
    try:
        problem = runs.problem_of(outcome.run)
    except Refused:  # someone has erased their values
        found = StoredResult(
            bundles=bundles, unassigned=first["unassigned"], fairness="unchecked", efficiency="unproven"
        )
    else:
        rated = rated_part(problem, first["withheld"]) if outcome.run.money else problem
        found = cast(StoredResult, assess(rated, bundles).to_json())
    if outcome.groups:
        found["firsts"] = firsts
    if outcome.run.money:
        found["prices"], found["withheld"] = first["prices"], first["withheld"]
        found["payments"] = [str(payment) for payment in Reckoning(outcome).payments_for_sure(held)]
    return found


def _record(outcome: Outcome, swap: Swap) -> None:
    split = outcome.run.split
    named = "item.numbered" if "inventory" in split.features else "item"  # a house has many a "Chair"
    gives, takes = (
        [
            history.phrase(named, name=lot.for_history, no=str(lot.frozen["number"]))
            for lot in outcome.lots(side)
        ]
        for side in (swap.gives, swap.takes)
    )
    code = "swap.exchanged" if gives and takes else "swap.gave" if gives else "swap.was_given"
    proposer, partner = (outcome.bundles[position].name for position in (swap.proposer, swap.partner))
    history.record(split, code, proposer, partner=partner, gives=gives, takes=takes)
