"""Trial runs, and publishing one of them."""

from __future__ import annotations

from collections.abc import Mapping

from django.db import transaction
from django.utils.translation import gettext as _

from splitter.core import history, lifecycle, rules, runs
from splitter.core.errors import Refused
from splitter.core.locks import lock
from splitter.core.standing import Standing
from splitter.models import Item, Run, Split
from splitter.models.seats import WhatIf
from splitter.text.lists import listing

from .basis import Today
from .figures import Figures


@transaction.atomic
def start(split: Split, seats: Mapping[int, int], label: str = "") -> Run:
    """Solve for those who have finished so far, supposing other capacities, by the sections' ids."""
    locked = lock(split.pk)
    rules.require(rules.start_trial(locked))
    sections = list(locked.items.filter(pk__in=seats))
    if len(sections) < len(seats):
        raise Refused(_("One of these sections has been removed since this page was opened."))
    run = runs.freeze(locked, Standing(locked).counted, is_trial=True, label=label, copies=seats)
    WhatIf.objects.bulk_create(
        WhatIf(run=run, item=section, name=section.name, real=section.quantity, seats=seats[section.pk])
        for section in sections
        if section.quantity != seats[section.pk]
    )
    history.record(locked, "run.trial", run=run.number)
    return run


@transaction.atomic
def publish(split: Split, number: int) -> None:
    """Make a run the result. It must be of the round as it stands, and its what-ifs become real."""
    locked = lock(split.pk)
    run = locked.runs.get(number=number)
    if locked.published_id == run.pk:
        return  # a second click
    if run.repair:
        raise Refused(_("That is a revision, which is published from the page of changes."))
    if locked.published_id:
        raise Refused(_("Another draft has been published. Replacing it needs the consent of its students."))
    if run.state != Run.State.DONE:
        raise Refused(_("Draft %(number)s has no result to publish.") % {"number": number})
    if not locked.is_closed:
        raise Refused(_("Close the rating first, so that nobody is still changing their answers."))
    today = Today(locked)
    if changes := today.changes_since(run):
        raise Refused(
            _("Draft %(number)s is out of date. Changed since: %(changes)s. Make a new draft.")
            % {"number": number, "changes": listing(changes)}
        )
    if what_ifs := pending_what_ifs(run):
        for what_if in what_ifs:
            Item.objects.filter(pk=what_if.item_id or 0).update(quantity=what_if.seats)
        parts = [history.phrase("what_if", name=one.name, old=one.real, new=one.seats) for one in what_ifs]
        history.record_list(locked, "run.what_ifs", parts, run=number)
    if placed := Figures(run).by_hand:
        history.record(locked, "run.placed", count=placed)
    if left_out := run.left_out().present().count():
        history.record(locked, "run.leaves_out", run=number, count=left_out)
    lifecycle.publish(locked, run)


def pending_what_ifs(run: Run) -> list[WhatIf]:
    """The capacities that publishing this run would change."""
    supposed = run.what_ifs.select_related("item")
    return [what_if for what_if in supposed if what_if.item and what_if.item.quantity != what_if.seats]
