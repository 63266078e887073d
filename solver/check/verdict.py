"""Rechecking a result, or an allocation made elsewhere, against its problem."""

from __future__ import annotations

from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from ..numbers import shown
from ..problem import Problem
from ..result import APPROXIMATE, EFFICIENCY, FAIRNESS, Result, read_fields
from .certificate import certificate_faults
from .fairness import fairness
from .holdings import Holdings, rule_faults, shape_faults, waste_faults
from .prices import Transfer, prices_or_trade


@dataclass
class Verdict:
    """What `verify` established for itself. `unchecked` lists claims it neither confirmed nor refuted."""

    faults: list[str] = field(default_factory=list)
    unchecked: list[str] = field(default_factory=list)
    fairness: str | None = None
    multipliers: list[Fraction] | None = None
    trade: list[Transfer] | None = None

    @property
    def ok(self) -> bool:
        return not self.faults


def verify(problem: Problem, result: Result | dict[str, Any] | str) -> Verdict:
    claims = read_fields(vars(result) if isinstance(result, Result) else result)
    bundles = claims["bundles"]
    if faults := shape_faults(problem, bundles) or rule_faults(held := Holdings(problem, bundles)):
        return Verdict(faults)
    level = fairness(held).level
    verdict = Verdict(waste_faults(held), fairness=FAIRNESS[level])
    if claims.get("fairness", verdict.fairness) != verdict.fairness or level == APPROXIMATE:
        verdict.faults.append(f"fairness is {verdict.fairness}")
    if claims.get("efficiency", "unproven") not in EFFICIENCY:
        verdict.faults.append(f"unknown efficiency {shown(claims['efficiency'])}")
    if claims.get("efficiency") == "certified":
        verdict.faults += certificate_faults(held, claims.get("multipliers"))
    if claims.get("efficiency") == "searched":
        verdict.unchecked.append("Pareto optimality was not rechecked")
    if not problem.is_seats:
        verdict.multipliers, verdict.trade = prices_or_trade(held)
    return verdict
