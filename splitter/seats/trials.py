"""Trial runs, and publishing one of them."""

from __future__ import annotations

from collections.abc import Mapping

from django.db import transaction

from splitter.core import blockers, history, runs, solving
from splitter.core.errors import Refused
from splitter.core.locks import lock
from splitter.models import Item, Run, Split
from splitter.models.seats import WhatIf
from splitter.text.lists import listing

from .basis import Today

MOST_RUNS = 50  # each keeps every student's ratings and explanation


@transaction.atomic
def start(split: Split, seats: Mapping[int, int], label: str = "") -> Run:
    """Solve for those who have finished so far, supposing other capacities, by the sections' ids."""
    locked = _lock_for_run(split)
    if found := blockers.of_setup(locked):
        raise Refused(found[0].text)
    if len(students := list(locked.members.answered())) < 2:
        raise Refused("A run needs the ratings of at least two students who have finished.")
    if locked.runs.count() >= MOST_RUNS:
        raise Refused(f"A round holds at most {MOST_RUNS} trial runs. Closing it still makes a run.")
    sections = list(locked.items.filter(pk__in=seats))
    if len(sections) < len(seats):
        raise Refused("One of these sections has been removed since this page was opened.")
    run = runs.freeze(locked, students, is_trial=True, label=label, copies=seats)
    WhatIf.objects.bulk_create(
        WhatIf(run=run, item=section, name=section.name, real=section.quantity, seats=seats[section.pk])
        for section in sections
        if section.quantity != seats[section.pk]
    )
    history.record(locked, "run.trial", run=run.number)
    return run


@transaction.atomic
def retry(run: Run) -> None:
    _lock_for_run(run.split)
    solving.retry(run)


@transaction.atomic
def publish(split: Split, number: int) -> None:
    """Make a run the result. It must be of the round as it stands, and its what-ifs become real."""
    locked = lock(split.pk)
    run = locked.runs.get(number=number)
    if locked.published_id == run.pk:
        return  # a second click
    if locked.published_id:
        raise Refused("Another run has been published. Replacing it needs the consent of its students.")
    if run.state != Run.State.DONE:
        raise Refused(f"Run {number} has no result to publish.")
    if not locked.is_closed:
        raise Refused("Close the rating first, so that nobody is still changing their answers.")
    today = Today(locked)
    if changes := today.changes_since(run):
        raise Refused(f"Run {number} is out of date. Changed since: {listing(changes)}. Make a new run.")
    for working in locked.runs.filter(state__in=solving.WORKING).only("split"):
        solving.cancel(working)
    if what_ifs := pending_what_ifs(run):
        for what_if in what_ifs:
            Item.objects.filter(pk=what_if.item_id or 0).update(quantity=what_if.seats)
        parts = [history.phrase("what_if", name=one.name, old=one.real, new=one.seats) for one in what_ifs]
        history.record_list(locked, "run.what_ifs", parts, run=number)
    if left_out := len(today.demand.students) - len(today.demand.finished):
        history.record(locked, "run.leaves_out", run=number, count=left_out)
    runs.publish(locked, run)


def pending_what_ifs(run: Run) -> list[WhatIf]:
    """The capacities that publishing this run would change."""
    supposed = run.what_ifs.select_related("item")
    return [what_if for what_if in supposed if what_if.item and what_if.item.quantity != what_if.seats]


def _lock_for_run(split: Split) -> Split:
    locked = lock(split.pk)
    if locked.published_id:
        raise Refused("A result has been published, so no more runs can be made.")
    if number := locked.runs.filter(state__in=solving.WORKING).values_list("number", flat=True).first():
        raise Refused(f"Run {number} is still being worked out. Wait for it, or cancel it.")
    return locked
