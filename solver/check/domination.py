"""An exact search for a Pareto improvement, for allocations that no prices support.

The question is coNP-complete, so the search has a step limit and may end without an answer.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

import numpy as np

from ..result import Bundles
from .holdings import Holdings
from .prices import prices_or_trade

MOST_PEOPLE = 30
MOST_UNITS = 300
MOST_VALUES_TO_PIN = 100_000


class Domination(NamedTuple):
    finished: bool
    better: Bundles | None = None  # better for someone and worse for no one


def find_improvement(held: Holdings, steps: int) -> Domination:
    if not held.problem.is_seats and _priced_but_for_pinned_goods(held):
        return Domination(True)
    if held.problem.n > MOST_PEOPLE:
        return Domination(False)
    return _seats(held, steps) if held.problem.is_seats else _goods(held, steps)


def _priced_but_for_pinned_goods(held: Holdings) -> bool:
    """A good is pinned if all else together could not make it up to its holder, as with a house.

    No improvement moves such a good, so it is enough that prices support the other goods.
    """
    problem = held.problem
    if problem.n * problem.m > MOST_VALUES_TO_PIN:
        return False
    values, copies = problem.whole.astype(object), np.array(problem.copies, object)
    bundles, needs = [list(bundle) for bundle in held.bundles], held.utilities.tolist()
    pinned = True
    while pinned:
        pinned = False
        for person, bundle in enumerate(bundles):
            best = max(set(bundle), key=values[person].__getitem__, default=None)
            if (
                best is not None
                and copies[best] == 1
                and values[person] @ copies - values[person, best] < needs[person]
            ):
                bundle.remove(best)
                copies[best], pinned = 0, True
                needs[person] -= values[person, best]
    if copies.tolist() == problem.copies:
        return False
    rest = problem.part(list(range(problem.n)), copies.tolist())
    return prices_or_trade(Holdings(rest, bundles))[0] is not None


def _goods(held: Holdings, steps: int) -> Domination:
    """Hand out one copy at a time, tracking what each person still needs to match their bundle.

    For any rates λ, the needs times λ cannot exceed the prices max λ_i v_ij of what is left. The
    item with the most copies goes last, when a division settles it.
    """
    problem, people = held.problem, range(held.problem.n)
    goods = [j for j in np.flatnonzero(problem.wanted).tolist() if problem.copies[j]]
    if not goods:
        return Domination(True)
    last = max(goods, key=lambda j: problem.copies[j])
    if sum(problem.copies[j] for j in goods if j != last) > MOST_UNITS:
        return Domination(False)
    rates = _tight_rates(held, goods)
    bids = {j: [rate * v for rate, v in zip(rates, problem.whole[:, j].tolist(), strict=True)] for j in goods}
    units = sorted(
        (j for j in goods if j != last for _ in range(problem.copies[j])), key=lambda j: -max(bids[j])
    )
    takers = {j: sorted((i for i in people if bids[j][i]), key=bids[j].__getitem__) for j in goods}
    within_reach = [[bid * problem.copies[last] for bid in bids[last]]]
    prices_left = [max(within_reach[0])]
    for j in reversed(units):
        within_reach.insert(0, [a + b for a, b in zip(within_reach[0], bids[j], strict=True)])
        prices_left.insert(0, prices_left[0] + max(bids[j]))

    start = tuple(rate * utility for rate, utility in zip(rates, held.utilities.tolist(), strict=True))
    stack: list[tuple[tuple[int, ...], bool, tuple[int, ...]]] = [(start, False, ())]
    seen = set()
    while stack:
        needs, gained, owners = stack.pop()
        if (steps := steps - 1) < 0:
            return Domination(False)
        depth = len(owners)
        short = [i for i in people if needs[i] > within_reach[depth][i]]
        if short or sum(needs) + (not gained) > prices_left[depth]:
            continue
        if depth < len(units):
            good = units[depth]
            spare = prices_left[depth + 1] - sum(needs)
            for i in takers[good]:
                met = min(needs[i], bids[good][i])
                state = (*needs[:i], needs[i] - met, *needs[i + 1 :]), gained or met < bids[good][i]
                if spare + met >= 0 and (depth, state) not in seen:
                    seen.add((depth, state))
                    stack.append((*state, (*owners, i)))
            continue
        counts = [-(-need // bid) if need else 0 for need, bid in zip(needs, bids[last], strict=True)]
        if (spare := problem.copies[last] - sum(counts)) >= 0:
            counts[takers[last][-1]] += spare
            if gained or any(counts[i] * bids[last][i] > needs[i] for i in people):
                better = [[last] * count for count in counts]
                for good, i in zip(units, owners, strict=True):
                    better[i].append(good)
                return Domination(True, [sorted(bundle) for bundle in better])
    return Domination(True)


def _tight_rates(held: Holdings, goods: list[int]) -> list[int]:
    """Whole rates that make the bound tight. Any positive ones are sound, so floats may choose them."""
    values = held.problem.whole[:, goods].astype(float) * [held.problem.copies[j] for j in goods]
    own = held.utilities.astype(float)
    rates = np.where(own > 0, 1 / np.maximum(own, 1), 1e-3 / (1 + values.sum(axis=1)))
    best, least = rates, np.inf
    for step in range(60):
        bids = values * rates[:, None]
        if (gap := bids.max(axis=0).sum() / (rates @ own + 1e-300)) < least:
            best, least = rates, gap
        shares = (bids / bids.max(axis=0)) ** (4 + step)
        won = (values * shares / shares.sum(axis=0)).sum(axis=1)
        rates = rates * np.where(own > 0, (own / (won + 1e-9)).clip(0.5, 2) ** (1 / (4 + step)), 1)
    return [round(rate) for rate in (best / best.min() * 2**20).tolist()]


def _seats(held: Holdings, steps: int) -> Domination:
    """Try, person by person, every schedule that is worth at least the one they hold."""
    problem, definition = held.problem, held.schedules
    options: list[list[tuple[list[int], bool]]] = []
    for person, (row, floor) in enumerate(zip(problem.whole.tolist(), held.utilities.tolist(), strict=True)):
        liked = sorted((j for j, v in enumerate(row) if v and problem.copies[j]), key=lambda j: -row[j])
        options.append([])
        stack: list[tuple[list[int], int, list[int]]] = [([], 0, liked)]
        while stack:
            schedule, total, open_ = stack.pop()
            if total >= floor:
                options[-1].append((schedule, total > floor))
            if (
                total > floor
                or total + sum(row[j] for j in definition.best_part(person, open_, schedule)) < floor
            ):
                continue  # more seats would add nothing to the argument, or could not reach the floor
            for position, j in enumerate(open_ if definition.has_room(person, schedule) else []):
                if (steps := steps - 1 - len(open_) // 16) < 0:
                    return Domination(False)
                barred = definition.clashes(j)
                rest = [other for other in open_[position + 1 :] if other not in barred]
                stack.append(([*schedule, j], total + row[j], rest))

    def extensions(chosen: Bundles, gained: bool) -> Iterator[Domination]:
        nonlocal steps
        if len(chosen) == problem.n:
            yield from [Domination(True, [sorted(schedule) for schedule in chosen])] if gained else []
            return
        taken = Counter(chain.from_iterable(chosen))
        for schedule, gains in options[len(chosen)]:
            if (steps := steps - 1) < 0:
                yield Domination(False)
            if all(taken[j] < problem.copies[j] for j in schedule):
                yield from extensions([*chosen, schedule], gained or gains)

    if not any(gains for schedules in options for _, gains in schedules):
        return Domination(True)
    return next(extensions([], False), Domination(True))
