"""Everyone's values in a published run, as files. `openness` says who may have them."""

from __future__ import annotations

from decimal import Decimal
from typing import Any

from django.utils.translation import pgettext

from splitter.models.item import PARTS
from splitter.tables.sheets import Rows

from .outcome import Outcome
from .runs import problem_of


def values(outcome: Outcome) -> Rows:
    """Everyone's values for one copy, as the reader takes them back. What went by bids has none."""
    rows = enumerate(outcome.run.items)
    items = [(index, item) for index, item in rows if index not in outcome.auctioned and "group" not in item]
    yield [pgettext("column", "Person"), *(item["name"] for _, item in items)]
    for name, row in outcome.run.entries.values_list("name", "values"):
        assert row is not None
        yield [name, *(Decimal(row[index]) * (PARTS if item["divisible"] else 1) for index, item in items)]


def full(outcome: Outcome, part: str) -> dict[str, Any]:
    """The `problem`, or the `result` with its multipliers, as `evenhand verify` takes them."""
    if part == "problem":
        return problem_of(outcome.run).to_json()
    run = outcome.run
    result = run.revisions.get(number=outcome.revision).result if outcome.revision else run.result
    assert result is not None
    return dict(result)
