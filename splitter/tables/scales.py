"""A scale says what each answer in a survey is worth."""

from __future__ import annotations

import re
from collections.abc import Sequence
from decimal import Decimal

from splitter.text.language import gettext
from splitter.text.numbers import shape

from .cells import fold
from .reading import TableError, quote

_ENTRY = re.compile(r"\s*([^\n]+?)\s*=\s*(\d{1,15}(?:\.\d{1,15})?)(?:\.\.(\d{1,15}))?\s*(?:[,;\n]|\Z)")
_RANGE = re.compile(r"(-?\d{1,6})\.\.(-?\d{1,6})")


def parse_scale(text: str) -> dict[str, Decimal]:
    """From `No=0,Yes=3`, or `1..8=0..7` for a run of numbers. A label may hold commas."""
    scale: dict[str, Decimal] = {}
    text, position = text.strip(), 0
    while position < len(text):
        entry = _ENTRY.match(text, position)
        if not entry or re.search(r"=\s*-?[\w.]*\s*[,;]", entry[1]):
            raise TableError(
                gettext(
                    "The scale cannot be read at %(text)s. Write it like No=0,Maybe=1,Yes=3 or 1..8=0..7, "
                    "with no negative value."
                )
                % {"text": quote(text[position:])}
            )
        position = entry.end()
        for label, value in _pairs(*entry.groups()):
            if scale.setdefault(label_key(label), value) != value:
                raise TableError(gettext("The scale gives %(label)s two values.") % {"label": quote(label)})
    return scale


def label_key(label: str) -> str:
    """`Yes` and `yes ` are one answer, and so are `7` and `7.0`."""
    found = shape(label)
    if found and (number := found.point if found.point is not None else found.comma) is not None:
        return f"{number.normalize():f}"
    return fold(label)


def _pairs(label: str, first: str, last: str | None) -> list[tuple[str, Decimal]]:
    run = _RANGE.fullmatch(label)
    if not run and last is None:
        return [(label, Decimal(first))]
    labels = _run(int(run[1]), int(run[2])) if run else range(0)
    values: Sequence[int | str] = _run(int(Decimal(first)), int(last)) if last else [first] * len(labels)
    if not labels or len(labels) != len(values) or len(labels) > 1001:
        raise TableError(
            gettext("In the scale, the two sides of %(label)s must be runs of the same length.")
            % {"label": quote(label)}
        )
    return [(str(number), Decimal(value)) for number, value in zip(labels, values, strict=True)]


def _run(first: int, last: int) -> range:
    return range(first, last + 1) if first <= last else range(first, last - 1, -1)
