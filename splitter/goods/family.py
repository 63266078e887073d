"""What goods add to a run. Explanations are quick to work out, so none is stored."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import partial
from typing import Any

import solver
from solver.receipt import after_swaps, goods_receipt
from splitter.core.blockers import Blocker
from splitter.core.outcome import Outcome
from splitter.models import Entry, Item, Member, Run, Split

from . import holding, one_each, terms

MOST_QUICK = 50_000  # people times items, above which a run goes to the large queue


def covered(split: Split, members: Sequence[Member]) -> Sequence[Member]:
    return members


def obstacles(split: Split) -> list[Blocker]:
    return []


def freeze(run: Run, items: Sequence[Item], entries: Sequence[Entry]) -> None:
    if run.split.uses_money:
        terms.freeze(run, items, entries)
    one_each.hand_out(run, items, entries)


def freeze_after_bids(run: Run, held: Run, entries: Sequence[Entry]) -> None:
    terms.freeze_after_bids(run, held, entries)


def problem(run: Run, entries: Sequence[Entry]) -> dict[str, Any]:
    return {
        "shares": [entry.share for entry in entries],
        **(terms.problem(run, entries) if run.money else {}),
    }


def solver_for(run: Run) -> Callable[..., solver.Result]:
    """There is one round of bids at most."""
    return partial(holding.solve if run.money and "held" not in run.money else solver.solve, prefer="margin")


def explain(run: Run, result: solver.Result) -> None:
    return None


def receipt(outcome: Outcome, entry: Entry) -> dict[str, Any]:
    assert entry.values is not None
    return goods_receipt(
        entry.position,
        entry.values,
        [bundle.name for bundle in outcome.bundles],
        [item["name"] for item in outcome.run.items],
        [bundle.share for bundle in outcome.bundles],
        outcome.divided,
        after_swaps(outcome.run.fingerprint, outcome.revision),
        _own_money(outcome, entry),
    )


def _own_money(outcome: Outcome, entry: Entry) -> dict[str, Any] | None:
    run = outcome.run
    if not run.money:
        return None
    most = terms.most_to_pay(entry)
    if most is not None and outcome.revision:  # a swap passes it only with their consent
        paid = run.revisions.get(number=outcome.revision).result["payments"][entry.position]
        most = str(max(Fraction(most), Fraction(paid)))
    return {
        "prices": outcome.prices,
        "cash": terms.cash_now(run),
        "received": terms.received_with(run, outcome.firsts),
        "bids": terms.unit_bids(run, entry),
        "most_to_pay": most,
        "withheld": outcome.withheld_from(entry.position),
    }
