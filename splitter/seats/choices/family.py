"""What one choice each adds to a run: orders and fixed places going in, each person's reasons coming out."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from typing import Any, cast

from django.utils.translation import gettext as _

import solver
from splitter.core.blockers import Blocker
from splitter.core.errors import Refused
from splitter.core.outcome import Outcome
from splitter.core.runs import Notes
from splitter.core.standing import is_open
from splitter.models import Entry, Item, Member, Run, Source, Split
from splitter.models.frozen import ChoiceDetails, Seat, SeatDetails
from splitter.text.readers import number

from . import worth
from .orders import orders_of, usual_length
from .reasons import Reasons

MOST_QUICK = 10_000  # people times choices, above which a run goes to the large queue
MOST_PAIRS = 1_500_000
NOWHERE = 0  # in place of a choice's number, for someone whom the organiser has given no place


def covered(split: Split, members: Sequence[Member]) -> list[Member]:
    """The silent too, since they are placed into what is left."""
    return list(split.members.present())


def obstacles(split: Split) -> list[Blocker]:
    if split.members.count() * split.items.count() <= MOST_PAIRS:
        return []
    text = _("People times choices can be at most %(most)s. Divide them between two splits.")
    return [Blocker(text % {"most": number(MOST_PAIRS)}, "items", _("See the choices"))]


def freeze(run: Run, items: Sequence[Item], entries: Sequence[Entry]) -> None:
    members = [entry.member for entry in entries if entry.member]
    orders, index_of = orders_of(members, items), {item.pk: index for index, item in enumerate(items)}
    numbered: dict[int, list[Seat]] = {item.number: [[index, ""]] for index, item in enumerate(items)}
    numbered[NOWHERE] = []
    imported = usual_length(len(orders[m.pk].as_given) for m in members if m.source == Source.IMPORTED)
    longest = max(run.split.ranks, *(len(order.as_given) for order in orders.values()))
    open_to = {
        groups: [is_open(item.closed_to, groups) for item in items]
        for groups in {tuple(member.groups) for member in members}
    }
    run.conflicts = []
    for row, item in zip(run.items, items, strict=True):
        row["rules"] = {"least": item.least}
    for entry, member in zip(entries, members, strict=True):
        order, possible = orders[member.pk], list(open_to[tuple(member.groups)])
        for pk in order.ruled_out:
            possible[index_of[pk]] = False
        places = {index_of[pk]: place for pk, place in order.places.items()}
        full = imported if member.source == Source.IMPORTED else run.split.ranks
        entry.values = list(worth.row(places, possible, full, longest))
        entry.limit, entry.source = 1, member.source if order.as_given else Source.SILENT
        given = [[index_of[pk], place] for pk, place in order.as_given.items()]
        entry.details = cast(SeatDetails, ChoiceDetails(order=given, missed=[]))  # the run adds its reasons
        if member.required and member.required[0] in numbered:
            entry.terms = {"placed": numbered[member.required[0]]}


def problem(run: Run, entries: Sequence[Entry]) -> dict[str, Any]:
    """Those placed by hand come first, and want nothing else. There is always room for them."""
    fixed = {
        entry.position: [index for index, _group in entry.terms["placed"]]
        for entry in entries
        if "placed" in entry.terms
    }
    least, most = zip(*_sizes(run), strict=True)
    terms: dict[str, Any] = {"limits": [1] * len(entries), "least": least}
    if fixed:
        taken = Counter(index for own in fixed.values() for index in own)
        terms["copies"] = [max(size, taken[index]) for index, size in enumerate(most)]
        terms["tiers"] = [int(entry.position not in fixed) for entry in entries]
        terms["values"] = [
            [int(index in fixed[at]) for index in range(len(most))] if at in fixed else entry.values
            for at, entry in enumerate(entries)
        ]
    return terms


def solver_for(run: Run) -> Callable[..., solver.Result]:
    return solver.solve


def explain(run: Run, result: solver.Result) -> Notes:
    entries = list(run.entries.all())
    if any(entry.values is None for entry in entries):
        raise Refused(_("Someone has erased their choices."))
    values = cast(list[list[int]], [entry.values for entry in entries])
    held = [bundle[0] if bundle else None for bundle in result.bundles]
    fixed = {entry.position for entry in entries if "placed" in entry.terms}
    orders = [cast(ChoiceDetails, entry.details)["order"] for entry in entries]
    reasons = Reasons(
        values, [{pair[0]: pair[1] for pair in order} for order in orders], held, fixed, _sizes(run)
    )
    return Notes(cast(list[SeatDetails], [reasons.of(entry.position) for entry in entries]))


def receipt(outcome: Outcome, entry: Entry) -> dict[str, Any]:
    raise Refused(_("There is no receipt where everyone gets one choice. Your page gives the reasons."))


def _sizes(run: Run) -> list[tuple[int, int]]:
    return [(row["rules"]["least"], row["copies"]) for row in run.items]
