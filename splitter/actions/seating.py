"""What a course round adds to a run: its clashes going in, each student's explanation coming out."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Sequence
from fractions import Fraction
from typing import Any, NamedTuple

import solver
from solver.seats.explain import explain_seats
from splitter.courses import basis
from splitter.courses.clashes import Clashes, course_key
from splitter.models import Entry, Item, Run, Split
from splitter.wording import plain


class Notes(NamedTuple):
    details: list[dict[str, Any]]
    summary: dict[str, Any]


def conflicts(split: Split, items: Sequence[Item]) -> list[list[int]]:
    return Clashes(split, items).as_indices()


def notes(run: Run, problem: solver.Problem, result: solver.Result) -> Notes:
    details = explain_seats(problem, result.bundles, [course_key(item["course"]) for item in run.items])
    tiers: dict[int | None, Counter[str]] = defaultdict(Counter)
    for view, (load, tier) in zip(details, run.entries.values_list("limit", "tier"), strict=True):
        held, could = len(view["held"]), bool(load and view["held"] + view["missed"])
        tiers[tier].update(
            students=1,
            seats=held,
            first_choice=int(view["first_choice"]),
            full_load=int(0 < held == load),
            nothing=int(not held),
            asked_nothing=int(not could),
            envious=int(view["classmates"]["not_envied"] < view["classmates"]["compared"]),
        )
    taken = Counter(index for bundle in result.bundles for index in bundle)
    summary = {
        "basis": basis.of_run(run),
        "taken": [taken[index] for index in range(len(run.items))],
        "tiers": [{"tier": tier, **tiers[tier]} for tier in sorted(tiers, key=lambda t: (t is None, t))],
    }
    return Notes(details, summary)


def store(run: Run, notes: Notes) -> None:
    """Write each entry's details, and set the run's summary for the caller to save."""
    entries = list(run.entries.only("run"))
    for entry, view in zip(entries, notes.details, strict=True):
        entry.details = view
    Entry.objects.bulk_update(entries, ["details"], batch_size=200)
    run.summary = notes.summary
    # Beside the other welfare figures, which are erased with a withdrawn student's ratings.
    assert run.result is not None
    run.result["total"] = plain(sum((Fraction(view["own_total"]) for view in notes.details), Fraction()))
