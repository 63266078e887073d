"""What a course round adds to a run: its clashes going in, each student's explanation coming out."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import solver
from splitter.models import Item, Run, Split


class Notes(NamedTuple):
    details: list[dict[str, Any]]
    summary: dict[str, Any]


def conflicts(split: Split, items: Sequence[Item]) -> list[list[int]]:
    raise NotImplementedError


def notes(run: Run, problem: solver.Problem, result: solver.Result) -> Notes:
    raise NotImplementedError


def store(run: Run, notes: Notes) -> None:
    """Write each entry's details, and set the run's summary for the caller to save."""
    raise NotImplementedError
