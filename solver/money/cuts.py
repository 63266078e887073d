"""What to withhold from someone who is over their limit: what they gain least from, for what it saves."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from .accounts import Accounts


class Cut(NamedTuple):
    item: int
    loss: float  # only ranks the cuts, so it need not be exact
    relief: Fraction


def bids_to_drop(accounts: Accounts, person: int, margin: int = 1) -> set[int]:
    """Empty unless the person's winning bids pass their limit with every rated thing given up.

    They then save `margin` times the excess.
    """
    if not accounts.spent[person] or (room := accounts.room_for_bids(person)) >= 0:
        return set()
    bids, prices, copies = accounts.auction.terms.bids, accounts.prices, accounts.problem.copies
    cuts = [
        Cut(j, float(bids[j][person] - prices[j]) * copies[j], accounts.relief(person, j, copies[j]))
        for j in accounts.won[person]
        if prices[j]
    ]
    return _cheapest_cover(cuts, -room * margin)


def things_to_drop(accounts: Accounts, person: int, bundle: list[int], excess: Fraction) -> set[int]:
    return _cheapest_cover(_rated_cuts(accounts, person, Counter(bundle).items()), excess)


def things_to_drop_for_good(accounts: Accounts, person: int) -> set[int]:
    """So many that the person could be given all that they still want."""
    wanted = np.flatnonzero(accounts.wanted[person]).tolist()
    cuts = _rated_cuts(accounts, person, ((item, accounts.problem.copies[item]) for item in wanted))
    excess = accounts.whole_cost(wanted) - accounts.room[person]
    return _cheapest_cover(cuts, excess) if excess > 0 else set()


def _rated_cuts(accounts: Accounts, person: int, counts: Iterable[tuple[int, int]]) -> list[Cut]:
    values = accounts.problem.whole[person].tolist()
    return [
        Cut(item, float(values[item] * count), accounts.relief(person, item, count))
        for item, count in counts
        if count and accounts.prices[item]
    ]


def _cheapest_cover(cuts: list[Cut], excess: Fraction) -> set[int]:
    """Cuts that save `excess`, none of them needless, or all if that is too little. A greedy knapsack."""
    chosen, saved = [], Fraction(0)
    for cut in sorted((cut for cut in cuts if cut.relief), key=lambda cut: cut.loss / float(cut.relief)):
        chosen.append(cut)
        if (saved := saved + cut.relief) >= excess:
            break
    else:
        return {cut.item for cut in cuts}
    needed = []
    for cut in reversed(chosen):
        if saved - cut.relief >= excess:
            saved -= cut.relief
        else:
            needed.append(cut)
    singles = [[cut] for cut in cuts if cut.relief >= excess]
    return {cut.item for cut in min([*singles, needed], key=lambda cover: sum(cut.loss for cut in cover))}
