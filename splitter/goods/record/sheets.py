"""Who receives what, as a spreadsheet. It holds nothing made from values."""

from __future__ import annotations

from collections.abc import Iterator

from splitter.core.outcome import Outcome
from splitter.models import Item, Split
from splitter.tables.sheets import Cell, Rows
from splitter.text.numbers import share_text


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
    for member in outcome.left_out:
        yield [member.name, None, None, None, None, None, "Took no part in the division"]
    for item in split.items.filter(part_of=None).select_related("bequest_to"):
        if item.bequest_to or item.for_sale:
            heir, note = (item.bequest_to.name, "Bequest") if item.bequest_to else (None, "For sale")
            yield [heir, item.number, item.name, item.quantity, *facts(item), note]
