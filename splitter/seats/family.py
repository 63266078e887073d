"""What seats add to a run: clashes, loads and tiers going in, each student's explanation coming out."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any, cast

from django.utils.translation import gettext as _

import solver
from solver.receipt import seats_receipt
from solver.seats.explain import explain_seats
from solver.seats.reseat import Start, reseat
from splitter.core import ratings
from splitter.core.errors import Refused
from splitter.core.outcome import Outcome, entry_in
from splitter.core.runs import Notes, problem_of
from splitter.models import Entry, Item, Member, Run
from splitter.models.frozen import SeatDetails, Summary, TierFigures
from splitter.text.numbers import plain

from . import basis
from .clashes import course_key
from .explaining import Explainer
from .figures import Figures
from .freezing import covered, freeze
from .obstacles import obstacles
from .offers import Offers

__all__ = [
    "MOST_QUICK",
    "covered",
    "explain",
    "freeze",
    "obstacles",
    "problem",
    "receipt",
    "solver_for",
    "unrated_held",
]

MOST_QUICK = 2_000  # people times items, above which a run goes to the large queue


def problem(run: Run, entries: Sequence[Entry]) -> dict[str, Any]:
    terms: dict[str, Any] = {"limits": [entry.limit for entry in entries], "conflicts": run.conflicts}
    if tiers := [entry.tier for entry in entries if entry.tier is not None]:
        last = max(tiers) + 1  # no tier means no priority
        terms["tiers"] = [last if entry.tier is None else entry.tier for entry in entries]
    return terms | Offers(run).problem(entries) if run.seats else terms


def solver_for(run: Run) -> Callable[..., solver.Result]:
    if (repair := run.repair) is None:
        return solver.solve
    standing = run.split.runs.get(number=repair["after"]).result if repair["stands"] else None

    def revise(problem: solver.Problem, seed: int, **options: Any) -> solver.Result:
        kinds = [offer[0][0] for offer in Offers(run).all]
        start = Start(repair["held"], kinds, repair["lost"], repair["newcomers"], repair["opened"])
        result = reseat(problem, start, seed)
        is_same = standing and result.bundles == [sorted(bundle) for bundle in repair["held"]]
        is_proven = standing and is_same and standing["efficiency"] == "searched"
        return replace(result, efficiency="searched", room=None) if is_proven else result

    return revise


def explain(run: Run, result: solver.Result) -> Notes:
    offers, entries = Offers(run), list(run.entries.defer("details"))
    courses = [course_key(run.items[offer[0][0]]["course"]) for offer in offers.all]
    views = explain_seats(problem_of(run), result.bundles, courses)
    seats = [offers.seats_of(entry, bundle) for entry, bundle in zip(entries, result.bundles, strict=True)]
    explainer, held = Explainer(offers, seats), [sorted(index for index, _group in own) for own in seats]
    details = list(map(explainer.in_sections, views, entries, seats))
    summary: Summary = {
        "basis": basis.of_run(run),
        "taken": [explainer.enrolled[index] for index in range(len(run.items))],
        "tiers": _by_tier(offers, entries, details, held),
        "held": held,
    }
    return Notes(details, summary, plain(sum((Fraction(view["own_total"]) for view in details), Fraction())))


def _by_tier(
    offers: Offers, entries: Sequence[Entry], details: Sequence[SeatDetails], held: Sequence[Sequence[int]]
) -> list[TierFigures]:
    """A load is full when not even the smallest section would fit into it."""
    smallest = min(filter(None, (offers.weight(i for i, _group in offer) for offer in offers.all)), default=1)
    tiers: dict[int | None, Counter[str]] = defaultdict(Counter)
    for entry, view, sections in zip(entries, details, held, strict=True):
        tiers[entry.tier].update(
            students=1,
            seats=len(sections),
            first_choice=int(view["first_choice"]),
            full_load=int(bool(sections) and offers.weight(sections) + smallest > entry.load),
            nothing=int(not sections),
            asked_nothing=int(not sections and not (entry.load and view["missed"])),
            envious=int(view["classmates"]["not_envied"] < view["classmates"]["compared"]),
            unfair=int(view["classmates"]["unfair"] > 0),
        )
    ordered = sorted(tiers, key=lambda tier: (tier is None, tier))
    return [cast(TierFigures, {"tier": tier, **tiers[tier]}) for tier in ordered]


def unrated_held(student: Member) -> list[Item]:
    """After a new invitation, a student holds sections that they have no rating for."""
    run = student.split.published
    entry = entry_in(student.split.published_id or 0, student)
    if run is None or entry is None or not entry.sealed:
        return []
    ids = [run.items[index]["id"] for index in Figures(run).held[entry.position]]
    return list(ratings.unrated(student).filter(pk__in=ids).exclude(number__in=student.required))


def receipt(outcome: Outcome, entry: Entry) -> dict[str, Any]:
    assert entry.details
    if entry.details["classmates"]["unfair"]:
        raise Refused(
            _("Since the revisions, the promise does not hold for you, so there is no receipt for it.")
        )
    return seats_receipt(entry.details["own_total"], entry.details["comparisons"], outcome.run.fingerprint)
