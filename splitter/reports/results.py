"""A published result as files. Only `receipt`, `values` and `full` hold anything made from values."""

from __future__ import annotations

from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from solver.receipt import goods_receipt, seats_receipt
from splitter.actions.runs import problem_of
from splitter.models import Entry, Item, Split
from splitter.models.item import PARTS
from splitter.outcome import Outcome
from splitter.wording import share_text

from .sheets import Cell, Rows


def sheets(split: Split, outcome: Outcome) -> dict[str, Rows]:
    """Who receives what, a row for each person and thing, and where that comes from."""
    header = ["Person", "No.", "Item", "Quantity", "Room", f"Appraisal each ({split.currency})", "Note"]
    about: Rows = [
        ["Split", split.title],
        ["Run", outcome.run.number],
        ["Agreed swaps included", outcome.revision],
        ["Fingerprint", outcome.run.fingerprint],
        ["Fairness of the divided things", outcome.fairness],
        ["Efficiency", outcome.efficiency],
        *([f"Share of {bundle.name}", share_text(bundle.share)] for bundle in outcome.bundles),
    ]
    return {"Result": [header, *_lines(split, outcome)], "About": about}


def _lines(split: Split, outcome: Outcome) -> Iterator[list[Cell]]:
    def facts(item: Item | None) -> list[Cell]:
        return [item.location, item.appraisal] if item else [None, None]

    held = [(bundle.name, bundle.lots, None) for bundle in outcome.bundles]
    for name, lots, note in [*held, (None, outcome.unwanted, "Nobody wanted it")]:
        if name and not lots:
            yield [name, None, None, None, None, None, "Receives none of the divided things"]
        for lot in lots:
            yield [name, lot.frozen["number"], lot.name, lot.copies, *facts(lot.item), note]
    for item in split.items.filter(part_of=None).select_related("bequest_to"):
        if item.bequest_to or item.for_sale:
            heir, note = (item.bequest_to.name, "Bequest") if item.bequest_to else (None, "For sale")
            yield [heir, item.number, item.name, item.quantity, *facts(item), note]


def receipt(outcome: Outcome, entry: Entry) -> dict[str, Any]:
    run = outcome.run
    assert entry.is_readable
    if run.conflicts is not None:
        assert entry.details
        return seats_receipt(entry.details["own_total"], entry.details["comparisons"], run.fingerprint)
    assert entry.values is not None
    return goods_receipt(
        entry.position,
        entry.values,
        [bundle.name for bundle in outcome.bundles],
        [item["name"] for item in run.items],
        [bundle.share for bundle in outcome.bundles],
        outcome.allocation,
        run.fingerprint + (f", after swap {outcome.revision}" if outcome.revision else ""),
    )


def values(outcome: Outcome) -> Rows:
    """Everyone's values for one copy, as the reader takes them back."""
    items = outcome.run.items
    yield ["Person", *(item["name"] for item in items)]
    for name, row in outcome.run.entries.values_list("name", "values"):
        pairs = zip(row or [], items, strict=True)
        yield [name, *(Decimal(value) * (PARTS if item["divisible"] else 1) for value, item in pairs)]


def full(outcome: Outcome, part: str) -> dict[str, Any]:
    """The `problem`, or the `result` with its multipliers, as `evenhand verify` takes them."""
    if part == "problem":
        return problem_of(outcome.run).to_json()
    run = outcome.run
    result = run.revisions.get(number=outcome.revision).result if outcome.revision else run.result
    assert result is not None
    return result
