"""Nash welfare, a proven bound on its distance from the best, and the room for a Pareto improvement."""

from __future__ import annotations

import math
from fractions import Fraction

import numpy as np

from ..numbers import ln
from .certificate import for_whole
from .holdings import Holdings

THEOREM_3 = 1.444668  # e^(1/e), rounded up
MARGIN = 1e-7  # far above the rounding error of the logarithms below


def nash_welfare(held: Holdings) -> float:
    """The geometric mean, weighted by share, over those served; 0 if more could have been (goods)."""
    problem, served = held.problem, np.flatnonzero(held.utilities > 0).tolist()
    if not served or (not problem.is_seats and could_serve_more(held)):
        return 0.0
    logs = [math.log(held.utilities[i]) + ln(problem.units[i]) for i in served]
    return float(f"{math.exp(_weights(held, served) @ logs):.12g}")


def _weights(held: Holdings, served: list[int]) -> np.ndarray:
    weights = np.array([float(held.problem.weights[i]) for i in served])
    return weights / weights.sum()


def could_serve_more(held: Holdings) -> bool:
    """Whether a chain of single moves gives something to a person with nothing, and strips no one."""
    reached = held.utilities == 0
    if not reached.any():
        return False
    problem, useful = held.problem, held.value > 0
    sizes = np.bincount(held.person, held.count * useful, problem.n)
    spare = held.left > 0
    spare[held.item[~useful | (sizes[held.person] > 1)]] = True
    frontier = np.flatnonzero(reached)
    while len(frontier):
        liked = problem.whole[frontier].max(axis=0) > 0
        if (liked & spare).any():
            return True
        frontier = np.unique(held.person[liked[held.item] & ~reached[held.person]])
        reached[frontier] = True
    return False


def nash_bound(held: Holdings, multipliers: list[Fraction] | None) -> float | None:
    """No allocation that serves the same people has more than this many times the Nash welfare.

    For any positive λ and prices p_j = max λ_i v_ij, Σ λ_i u_i ≤ Σ p_j in every allocation, so by the
    inequality of means Π u_i^w_i ≤ Σ p_j · Π (w_i / λ_i)^w_i: the Eisenberg-Gale dual. Theorem 3
    gives e^(1/e) for a price-EF1 equilibrium with equal shares. `multipliers` must be checked already.
    """
    problem, served = held.problem, np.flatnonzero(held.utilities > 0).tolist()
    if not served or could_serve_more(held):
        return None
    weights = _weights(held, served)
    utilities = np.log(held.utilities[served].astype(float))
    bound = math.inf
    if multipliers is not None:
        rates = for_whole(held, multipliers)
        spending = np.array([ln(rates[i]) for i in served]) + utilities
        bound = np.logaddexp.reduce(spending) + weights @ (np.log(weights) - spending)
    if multipliers is None or len(served) * problem.m <= 50_000:
        bound = min(bound, _dual(held, served, weights) - weights @ utilities)
    ratio = math.ceil(math.exp(min(bound, 600) + MARGIN) * 10**6) / 10**6
    equal_shares = len({problem.weights[i] for i in served}) == 1
    if ratio > THEOREM_3 and multipliers is not None and equal_shares and _price_ef1(held, rates, served):
        return THEOREM_3
    return ratio


def _dual(held: Holdings, served: list[int], weights: np.ndarray) -> float:
    """The least dual value met in a few rounds of proportional response, as a logarithm."""
    copies = np.array(held.problem.copies, float)
    values = held.problem.whole[served].astype(float) * copies
    portions, least = np.full(values.shape, 1 / len(served)), math.inf
    for done in range(1, 25):
        gains = values * portions
        rates = weights / gains.sum(axis=1)
        if done % 8 == 0:
            prices = (values * rates[:, None]).max(axis=0)
            least = min(least, math.log(prices.sum()) + weights @ np.log(weights / rates))
        gains *= rates[:, None]
        portions = gains / np.maximum(gains.sum(axis=0), 1e-300)
    return least


def _price_ef1(held: Holdings, rates: list[Fraction], served: list[int]) -> bool:
    best_held = dict(zip(held.served.tolist(), np.maximum.reduceat(held.value, held.starts), strict=True))
    least = min(rates[i] * int(held.utilities[i]) for i in served)
    return all(rates[i] * int(held.utilities[i] - best_held[i]) <= least for i in served)


def plain_room(held: Holdings) -> Fraction:
    """The most total value that any allocation could add, ignoring everyone's claims."""
    problem = held.problem
    if problem.is_seats:
        values = problem.whole * (np.array(problem.copies) > 0)
        items = np.argsort(-values, axis=1, kind="stable")[:, : max(1, int((values > 0).sum(axis=1).max()))]
        ranked = np.take_along_axis(values, items, 1)
        if problem.largest * problem.m >= 2**63:
            ranked = ranked.astype(object)
        ideal = held.schedules.best_totals(np.arange(problem.n), items, ranked).tolist()
        most = sum(total * unit for total, unit in zip(ideal, problem.units, strict=True))
    else:
        scale = math.lcm(*(unit.denominator for unit in problem.units))
        top = np.zeros(problem.m, object)
        for unit in set(problem.units):
            rows = [i for i, other in enumerate(problem.units) if other == unit]
            top = np.maximum(top, problem.whole[rows].max(axis=0).astype(object) * int(unit * scale))
        most = Fraction(top @ np.array(problem.copies, object), scale)
    present = sum(total * unit for total, unit in zip(held.utilities.tolist(), problem.units, strict=True))
    return Fraction(most - present)
