"""A member leaves and takes their values with them."""

from __future__ import annotations

from typing import cast

from django.db import transaction

from splitter.hosting import disk
from splitter.models import Job, LastImport, Member, Revision, Run, Source
from splitter.models.frozen import StoredResult

from . import history, lifecycle, purse, rules, runs
from .locks import lock

# All that is kept of a result: the rest (multipliers, welfare, bounds) was computed from the values.
HARMLESS = {
    "bundles",
    "unassigned",
    "fairness",
    "efficiency",
    "method",
    "seed",
    "seconds",
    "cut_short",
    "search_failed",
    "exhaustive",
    "prices",
    "payments",
    "held_for_bids",
    "was_limited",
    "firsts",
}


@transaction.atomic
def withdraw(member: Member, is_own_act: bool = True) -> None:
    """Erase the member's values everywhere. A published bundle, and a share under a will, stay theirs."""
    split = lock(member.split_id)
    if not Member.objects.filter(pk=member.pk, withdrawn=False).update(
        withdrawn=True,
        finished_at=None,
        asked_again=False,
        asked_at=None,
        agrees_to_reopen=False,
        source=Source.OWN,
        was_imported=False,
        own_email="",
        entered_by="",
    ):
        return
    was_in_a_run = erase_values(member)
    purse.note_debt(split, member)
    if is_own_act:
        history.record(split, "member.withdrew", member.name)
    if split.is_closed and split.published_id is None and was_in_a_run and not split.kind.trial_runs:
        lifecycle.run_lost(split)
    lifecycle.reconsider(split)


def erase_values(member: Member) -> bool:
    """Call with the split locked. Returns whether any run held them."""
    member.ratings.all().delete()
    LastImport.objects.filter(split=member.split_id, counts__has_key="values").exclude(digest="").delete()
    Job.objects.filter(split=member.split_id, state=Job.State.DONE).delete()  # a download may hold them
    disk.note_erasure()
    purse.forget(member)
    Member.objects.filter(pk=member.pk).update(compared=[])
    positions = dict(member.entries.values_list("run", "position"))
    held = list(Run.objects.filter(pk__in=positions))
    for run in held:
        if run.is_working:
            runs.cancel(run)
        result = run.result and _scrubbed(run.result, positions[run.pk])
        Run.objects.filter(pk=run.pk).update(interim=None, result=result)
    for revision in Revision.objects.filter(run__in=held):
        revision.result = _scrubbed(revision.result, positions[revision.run_id])
        revision.save(update_fields=["result"])
    member.entries.update(values=None, details=None, offers=None)
    return bool(held)


@transaction.atomic
def rejoin(member: Member) -> None:
    split = lock(member.split_id)
    rules.require(rules.change(split))
    if Member.objects.filter(pk=member.pk, withdrawn=True).update(withdrawn=False):
        history.record(split, "member.rejoined", member.name)


def _scrubbed(result: StoredResult, position: int) -> StoredResult:
    kept = cast(StoredResult, {key: value for key, value in result.items() if key in HARMLESS})
    if withheld := result.get("withheld"):  # the others' explanations need theirs
        kept["withheld"] = [[] if at == position else items for at, items in enumerate(withheld)]
        kept["was_limited"] = any(withheld) or result.get("was_limited", False)
    return kept
