"""Fractional Pareto optimality of any allocation of goods: supporting prices, or a better trade.

This is the second welfare theorem (Barman, Krishnamurthy and Vaish, second appendix). Multipliers
must satisfy λ_k ≥ λ_i · v_ij / v_kj for each good j of k's. Raising λ_k until they do (Bellman-Ford)
either settles, or goes round a cycle whose ratios multiply to more than 1, and that is a trade.
Floats only pick the next inequality to look at; both outcomes are exact.
"""

from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ..numbers import ln
from .certificate import outbids
from .holdings import Holdings


class Transfer(NamedTuple):
    giver: int | None  # None: the item was unassigned
    receiver: int
    item: int
    amount: Fraction  # in copies


def prices_or_trade(held: Holdings) -> tuple[list[Fraction] | None, list[Transfer] | None]:
    """Multipliers, or else transfers that leave someone better off and nobody worse."""
    problem = held.problem
    if gift := _gift(held):
        return None, [gift]
    ideal = int(held.count.sum()) * problem.largest + 1  # start everyone at the same spending
    rates = [Fraction(w, u or ideal) for w, u in zip(problem.weights, held.utilities.tolist(), strict=True)]
    raised_by: dict[int, tuple[int, int]] = {}  # holder -> (rival, item)
    if not len(held.item):
        return rates, None
    with np.errstate(divide="ignore"):
        envy = np.log(problem.whole.take(held.item, axis=1).astype(float))
    envy -= np.log(np.maximum(held.value, 1).astype(float))
    while pairs := _clear_outbids(held, envy, rates) or list(outbids(held, rates)):
        for rival, entry in pairs:
            holder, item = int(held.person[entry]), int(held.item[entry])
            needed = rates[rival] * Fraction(int(problem.whole[rival, item]), int(held.value[entry]))
            if needed > rates[holder]:
                rates[holder], raised_by[holder] = needed, (rival, item)
        if cycle := _cycle(raised_by):
            return None, _trade(held, cycle, raised_by)
    return [rate / unit for rate, unit in zip(rates, problem.units, strict=True)], None


def _gift(held: Holdings) -> Transfer | None:
    """A wanted good that is unassigned, or held by someone who values it at 0."""
    problem = held.problem
    spare: list[tuple[int | None, int]] = [(None, j) for j in np.flatnonzero(held.left > 0).tolist()]
    spare += [(int(held.person[e]), int(held.item[e])) for e in np.flatnonzero(held.value == 0)]
    for giver, item in spare:
        if problem.wanted[item]:
            return Transfer(giver, int(np.argmax(problem.whole[:, item] > 0)), item, Fraction(1))
    return None


def _clear_outbids(held: Holdings, envy: np.ndarray, rates: list[Fraction]) -> list[tuple[int, int]]:
    """For each holder, the strongest rival bid, if it wins by far more than a float's error."""
    logs = np.array([ln(rate) for rate in rates])
    bids = envy + logs[:, None]
    excess = bids.max(axis=0) - logs[held.person]
    entries = np.flatnonzero(excess > 1e-6)
    strongest = {held.person[e]: int(e) for e in entries[np.argsort(excess[entries])]}
    return [(int(bids[:, entry].argmax()), entry) for entry in strongest.values()]


def _cycle(raised_by: dict[int, tuple[int, int]]) -> list[int]:
    reached_from: dict[int, int] = {}
    for start in raised_by:
        person, path = start, []
        while person in raised_by and person not in reached_from:
            reached_from[person] = start
            path.append(person)
            person = raised_by[person][0]
        if reached_from.get(person) == start and path:
            return path[path.index(person) :]
    return []


def _trade(held: Holdings, cycle: list[int], raised_by: dict[int, tuple[int, int]]) -> list[Transfer]:
    """Each passes on just as much value as they receive, which leaves the first one a surplus."""
    whole, transfers, received = held.problem.whole, [], Fraction(1)
    for giver in cycle:
        receiver, item = raised_by[giver]
        amount = received / int(whole[giver, item])
        transfers.append(Transfer(giver, receiver, item, amount))
        received = amount * int(whole[receiver, item])
    most = max(transfer.amount for transfer in transfers)
    return [transfer._replace(amount=transfer.amount / most) for transfer in transfers]
