"""Rechecking a result, or an allocation made elsewhere, against its problem."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from ..numbers import shown
from ..problem import Problem
from ..result import APPROXIMATE, EFFICIENCY, ENVY_FREE, FAIRNESS, Bundles, Result, read_fields
from .certificate import certificate_faults
from .domination import Domination, dominates, find_improvement
from .fairness import fairness
from .holdings import Holdings, rule_faults, shape_faults, usable_seat, waste_faults
from .money import Books, holding_faults, left_to_values, list_faults
from .prices import Transfer, prices_or_trade
from .priority import passed_over
from .settlement import ENVY_REMAINS
from .welfare import nash_bound, nash_welfare, plain_room
from .withholding import Withholding

STEPS = 1_000_000


@dataclass
class Verdict:
    """What `verify` established for itself. `unchecked` lists what it neither confirmed nor refuted."""

    faults: list[str] = field(default_factory=list)
    unchecked: list[str] = field(default_factory=list)
    fairness: str | None = None
    pareto_optimal: bool | None = None  # None: too large to decide
    multipliers: list[Fraction] | None = None  # goods: present if fractionally Pareto optimal
    prices: list[Fraction] | None = None
    trade: list[Transfer] | None = None  # goods: present if not
    improvement: Bundles | None = None  # whole items, better for someone and worse for no one
    payments: list[Fraction] | None = None  # with money: as the rules give them for these bundles

    @property
    def ok(self) -> bool:
        return not self.faults


def verify(problem: Problem, result: Result | dict[str, Any] | str | bytes) -> Verdict:
    """Check every claim that `result` makes. With only `bundles`, it is held to EF1 and Pareto optimality."""
    claims = read_fields(vars(result) if isinstance(result, Result) else result)
    bundles = claims["bundles"]
    if faults := shape_faults(problem, bundles) or rule_faults(held := Holdings(problem, bundles)):
        return Verdict(faults)
    verdict = Verdict()
    if "unassigned" in claims and sorted(claims["unassigned"]) != held.unassigned:
        verdict.faults.append("bundles and unassigned do not add up to the copies of each item")
    withheld, for_bids = claims.get("withheld", [[] for _ in bundles]), claims.get("held_for_bids", [])
    if faults := list_faults(problem, withheld, for_bids):
        return Verdict(verdict.faults + faults)
    verdict.faults += holding_faults(problem, bundles, for_bids)
    if problem.money:
        _check_money(Books(problem, problem.money, bundles, withheld), for_bids, claims, verdict)
    elif any(claims.get("payments", [])):
        verdict.faults.append("there are payments in a problem without money")
    if problem.money or for_bids:
        held = Holdings(*left_to_values(problem, bundles, withheld, for_bids))
    if "efficiency" in claims and claims.get("method") != "given":
        verdict.faults += waste_faults(held)
    _check_fairness(held, claims, verdict)
    _decide_efficiency(held, claims, verdict)
    _check_efficiency(held, claims, verdict)
    _check_welfare(held, claims, verdict)
    if for_bids and verdict.fairness != FAIRNESS[ENVY_FREE]:
        verdict.faults.append(ENVY_REMAINS)
    if for_bids:
        verdict.unchecked.append("that holding fewer things for bids would not do")
    if problem.money and verdict.improvement:  # the things won by bids stay where they are
        for better, bundle in zip(verdict.improvement, bundles, strict=True):
            better += [item for item in bundle if item in problem.money.bids]
    return verdict


def _check_money(books: Books, for_bids: list[int], claims: dict[str, Any], verdict: Verdict) -> None:
    verdict.payments = books.payments
    if "efficiency" in claims and not {"prices", "payments"} <= claims.keys():
        verdict.faults.append("the problem has money, so the result needs prices and payments")
    verdict.faults += books.sale_faults()
    verdict.faults += books.figure_faults(claims.get("prices"), claims.get("payments"))
    verdict.faults += books.limit_faults()
    if any(books.withheld):
        withholding = Withholding(books, for_bids)
        verdict.faults += withholding.faults()
        if not withholding.is_unavoidable():
            verdict.unchecked.append("that the division made without limits would have passed one")


def _check_fairness(held: Holdings, claims: dict[str, Any], verdict: Verdict) -> None:
    level, witness = fairness(held)
    verdict.fairness = FAIRNESS[level]
    pair = " envies ".join(held.problem.people[person] for person in witness or ())
    if claims.get("fairness", verdict.fairness) != verdict.fairness:
        reason = f" ({pair})" if pair else ""
        verdict.faults.append(
            f"fairness is given as {shown(claims['fairness'])} but is {FAIRNESS[level]}{reason}"
        )
    if level == APPROXIMATE and claims.get("method") not in ("paper", "given"):
        verdict.faults.append(f"the allocation is not EF1, or breaks a tier's priority: {pair}")
    if held.problem.is_seats and claims.get("method") != "given" and (claim := passed_over(held)):
        name, item = held.problem.people[claim[0]], held.problem.items[claim[1]]
        verdict.faults.append(
            f"{name} was passed over: a lesser tier holds {item}, which they could fairly have"
        )
    if claims.get("exhaustive") and level < ENVY_FREE:
        verdict.unchecked.append("that no Pareto-optimal allocation is fairer")


def _decide_efficiency(held: Holdings, claims: dict[str, Any], verdict: Verdict) -> None:
    problem = held.problem
    if claims.get("efficiency") == "certified":
        faults = certificate_faults(held, claims.get("multipliers"))
        verdict.faults += faults
        verdict.multipliers = None if faults else claims["multipliers"]
    if not problem.is_seats and verdict.multipliers is None:
        verdict.multipliers, verdict.trade = prices_or_trade(held)
    if verdict.multipliers is not None:
        verdict.pareto_optimal, verdict.prices = True, _prices(held, verdict.multipliers)
        return
    if better := _after_whole_trade(held, verdict.trade) if verdict.trade else usable_seat(held):
        found = Domination(True, better)
    elif problem.is_seats and not plain_room(held):
        found = Domination(True)
    else:
        found = find_improvement(held, STEPS)
    verdict.improvement = found.better
    verdict.pareto_optimal = found.better is None if found.finished else None


def _prices(held: Holdings, multipliers: list[Fraction]) -> list[Fraction]:
    problem, prices = held.problem, [Fraction(0)] * held.problem.m
    for person, item in zip(held.person.tolist(), held.item.tolist(), strict=True):
        prices[item] = multipliers[person] * problem.value(person, item)
    for item in (j for j, copies in enumerate(problem.copies) if not copies):
        prices[item] = max(rate * problem.value(person, item) for person, rate in enumerate(multipliers))
    return prices


def _after_whole_trade(held: Holdings, trade: list[Transfer]) -> Bundles | None:
    """The allocation after passing whole copies along the trade, if that too is an improvement."""
    bundles = [list(bundle) for bundle in held.bundles]
    for giver, receiver, item, _ in trade:
        if giver is not None:
            bundles[giver].remove(item)
        bundles[receiver].append(item)
    return [sorted(bundle) for bundle in bundles] if dominates(held.problem, bundles, held.bundles) else None


def _check_efficiency(held: Holdings, claims: dict[str, Any], verdict: Verdict) -> None:
    word, problem = claims.get("efficiency"), held.problem
    if word is not None and word not in EFFICIENCY:
        verdict.faults.append(f"unknown efficiency {shown(word)}")
    elif word != "unproven":
        if verdict.pareto_optimal is False:
            verdict.faults.append("it is not Pareto optimal: another allocation dominates it")
        elif verdict.pareto_optimal is None:
            verdict.unchecked.append("Pareto optimality (the problem is too large to search)")
    elif (room := claims.get("room", 0)) <= 0:
        verdict.faults.append("'unproven' needs a positive room")
    elif not verdict.pareto_optimal and room < plain_room(held):
        after = enumerate(verdict.improvement or held.bundles)
        if sum(problem.utility(i, new) - problem.utility(i, held.bundles[i]) for i, new in after) > room:
            verdict.faults.append("a Pareto improvement adds more than the room given")
        else:
            verdict.unchecked.append("the bound given as room")


def _check_welfare(held: Holdings, claims: dict[str, Any], verdict: Verdict) -> None:
    if "nash_welfare" in claims and not math.isclose(claims["nash_welfare"], found := nash_welfare(held)):
        verdict.faults.append(f"Nash welfare is given as {claims['nash_welfare']} but is {found}")
    if "nash_bound" in claims:
        bound = None if held.problem.is_seats else nash_bound(held, verdict.multipliers)
        if claims["nash_bound"] < 1:
            verdict.faults.append("nash_bound is below 1, which no allocation can meet")
        elif bound is None or claims["nash_bound"] < bound * (1 - 2e-6):
            verdict.unchecked.append("the bound on Nash welfare")
