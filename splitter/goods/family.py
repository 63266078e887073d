"""What goods add to a run. Explanations are quick to work out, so none is stored."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import solver
from solver.receipt import goods_receipt
from splitter.core.outcome import Outcome
from splitter.models import Entry, Item, Run

MOST_QUICK = 50_000  # people times items, above which a run goes to the large queue


def freeze(run: Run, items: Sequence[Item], entries: Sequence[Entry]) -> None:
    """Values and shares are all that a division of goods needs."""


def problem(run: Run, entries: Sequence[Entry]) -> dict[str, Any]:
    return {"shares": [entry.share for entry in entries]}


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
        outcome.allocation,
        outcome.run.fingerprint + (f", after swap {outcome.revision}" if outcome.revision else ""),
    )
