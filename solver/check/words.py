"""From an allocation to a Result. A method's claim of a finished search stands unless it is refuted here."""

from __future__ import annotations

from fractions import Fraction

from ..errors import InputError, SolveError
from ..problem import Problem
from ..result import APPROXIMATE, ENVY_FREE, FAIRNESS, Bundles, Proposal, Result, read_bundles
from .certificate import certificate_faults
from .domination import find_improvement
from .fairness import fairness
from .holdings import Holdings, rule_faults, shape_faults, usable_seat, waste_faults
from .prices import prices_or_trade
from .welfare import nash_bound, nash_welfare, plain_room

STEPS = 30_000  # of exact search; `verify` goes further


def confirm(problem: Problem, proposal: Proposal, approximate: bool = False) -> Result:
    """Check a method's proposal. Raises SolveError unless it is feasible, EF1 and as it claims."""
    reject(shape_faults(problem, proposal.bundles))
    held = Holdings(problem, proposal.bundles)
    reject(rule_faults(held) or waste_faults(held))
    level, witness = fairness(held)
    if level == APPROXIMATE and witness and not approximate:
        reject([f"{problem.people[witness[0]]} envies {problem.people[witness[1]]} more than is allowed"])
    multipliers = proposal.multipliers
    if multipliers is not None:
        reject(certificate_faults(held, multipliers))
    elif not problem.is_seats:
        multipliers, _ = prices_or_trade(held)
    elif proposal.searched and usable_seat(held):
        reject(["it is given as Pareto optimal, but someone would gain by a free seat"])
    return _result(held, level, multipliers, proposal)


def assess(problem: Problem, bundles: Bundles) -> Result:
    """The words that hold for any feasible allocation, however unfair or wasteful."""
    bundles = read_bundles(bundles)
    if faults := shape_faults(problem, bundles) or rule_faults(held := Holdings(problem, bundles)):
        raise InputError(f"bundles: {faults[0]}")
    multipliers = None if problem.is_seats else prices_or_trade(held)[0]
    return _result(held, fairness(held).level, multipliers, Proposal(bundles))


def reject(faults: list[str]) -> None:
    if faults:
        raise SolveError(f"the checker rejected the allocation: {faults[0]}")


def _result(held: Holdings, level: int, multipliers: list[Fraction] | None, proposal: Proposal) -> Result:
    efficiency, room = "certified", None
    if multipliers is None:
        finished, better = find_improvement(held, STEPS)
        if better and proposal.searched:
            reject(["it is given as Pareto optimal, but another allocation dominates it"])
        room = Fraction(0) if proposal.searched or (finished and not better) else plain_room(held)
        if proposal.room is not None and proposal.room > 0:
            room = min(room, proposal.room)
        efficiency = "unproven" if room else "searched"
    return Result(
        bundles=held.bundles,
        unassigned=held.unassigned,
        fairness=FAIRNESS[level],
        efficiency=efficiency,
        multipliers=multipliers,
        room=room or None,
        cut_short=proposal.cut_short,
        exhaustive=proposal.exhaustive or level == ENVY_FREE,
        nash_welfare=nash_welfare(held),
        nash_bound=None if held.problem.is_seats else nash_bound(held, multipliers),
    )
