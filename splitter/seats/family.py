"""What seats add to a run: clashes, loads and tiers going in, each student's explanation coming out."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any, cast

import solver
from solver.receipt import seats_receipt
from solver.seats.explain import explain_seats
from splitter.core.outcome import Outcome
from splitter.core.runs import Notes, problem_of
from splitter.models import Entry, Item, Run
from splitter.models.frozen import SeatDetails, Summary
from splitter.text.numbers import plain

from . import basis
from .clashes import Clashes, course_key

MOST_QUICK = 2_000  # people times items, above which a run goes to the large queue


def freeze(run: Run, items: Sequence[Item], entries: Sequence[Entry]) -> None:
    run.conflicts = Clashes(run.split, items).as_indices()
    for entry in entries:
        assert entry.member is not None
        entry.limit, entry.tier = entry.member.load(run.split), entry.member.tier


def problem(run: Run, entries: Sequence[Entry]) -> dict[str, Any]:
    terms: dict[str, Any] = {"limits": [entry.limit for entry in entries], "conflicts": run.conflicts}
    if tiers := [entry.tier for entry in entries if entry.tier is not None]:
        last = max(tiers) + 1  # no tier means no priority
        terms["tiers"] = [last if entry.tier is None else entry.tier for entry in entries]
    return terms


def solver_for(run: Run) -> Callable[..., solver.Result]:
    return solver.solve


def explain(run: Run, result: solver.Result) -> Notes:
    details = cast(
        list[SeatDetails],
        explain_seats(problem_of(run), result.bundles, [course_key(item["course"]) for item in run.items]),
    )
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
    return Notes(
        details,
        cast(Summary, summary),
        plain(sum((Fraction(view["own_total"]) for view in details), Fraction())),
    )


def receipt(outcome: Outcome, entry: Entry) -> dict[str, Any]:
    assert entry.details
    return seats_receipt(entry.details["own_total"], entry.details["comparisons"], outcome.run.fingerprint)
