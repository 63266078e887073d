"""From a settlement to a Result: the money is checked, and then the rest like any other allocation."""

from __future__ import annotations

from dataclasses import replace

from ..problem import Problem
from ..result import ENVY_FREE, FAIRNESS, Proposal, Result, Settlement
from .holdings import Holdings, rule_faults, shape_faults
from .money import Books, holding_faults, left_to_values, list_faults
from .withholding import Withholding
from .words import confirm, reject

ENVY_REMAINS = "things are held for bids, but the rest is not envy-free"


def confirm_settlement(problem: Problem, settlement: Settlement, approximate: bool = False) -> Result:
    """Raises SolveError unless all of it holds. The method's own idea of the rated part is not trusted."""
    division, for_bids = settlement.division, settlement.held_for_bids
    withheld = [[] for _ in range(problem.n)] if settlement.withheld is None else settlement.withheld
    reject(shape_faults(problem, division.bundles) or list_faults(problem, withheld, for_bids))
    held = Holdings(problem, division.bundles)
    reject([*rule_faults(held), *holding_faults(problem, held.bundles, for_bids)])
    books = Books(problem, problem.money, held.bundles, withheld) if problem.money else None
    if books:
        figures = books.figure_faults(settlement.prices or [], settlement.payments or [])
        reject([*books.sale_faults(), *figures, *books.limit_faults()])
        if any(withheld):
            reject([*Withholding(books, for_bids).faults(), *_refusal_faults(books, settlement)])
    rated, bundles = left_to_values(problem, held.bundles, withheld, for_bids)
    searched = division.efficiency == "searched"
    proposal = Proposal(
        bundles, division.multipliers, searched, division.room, division.cut_short, division.exhaustive
    )
    result = confirm(rated, proposal, approximate)
    if for_bids and result.fairness != FAIRNESS[ENVY_FREE]:
        reject([ENVY_REMAINS])
    result = replace(result, bundles=held.bundles, unassigned=held.unassigned, epsilon=division.epsilon)
    if books:
        return replace(result, prices=books.prices, payments=books.payments, withheld=withheld)
    return result


def _refusal_faults(books: Books, settlement: Settlement) -> list[str]:
    """A method that withholds must show the division that it would otherwise have made."""
    problem, bundles = books.problem, settlement.refused
    if bundles and not (shape_faults(problem, bundles) or rule_faults(Holdings(problem, bundles))):
        refused = Books(problem, books.terms, bundles, [[] for _ in bundles])
        if any(refused.limit_faults()) and not any(refused.sale_faults()):
            return []
    return ["something is withheld, but the division without limits is not shown to pass one"]
