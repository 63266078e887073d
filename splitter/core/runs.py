"""Rows to a `Problem`, and a `Result` back to rows."""

from __future__ import annotations

import hashlib
import hmac
import json
from collections import defaultdict
from collections.abc import Callable, Collection, Mapping, Sequence
from contextlib import suppress
from decimal import Decimal
from functools import partial
from typing import NamedTuple, cast

from django.db import transaction
from django.db.models import F, Max, Q, QuerySet
from django.utils import timezone

import solver
from splitter.celery import LARGE, QUICK
from splitter.hosting import broker
from splitter.models import Entry, Item, Member, Rating, Run, Source, Split
from splitter.models.frozen import SeatDetails, StoredResult, Summary
from splitter.models.item import LARGEST_VALUE, PARTS, SMALLEST_VALUE, VALUE_PLACES
from splitter.models.member import shares_of
from splitter.text.numbers import plain

from . import history, pacing, scale
from .errors import Refused
from .locks import lock
from .standing import is_open


class Notes(NamedTuple):
    """What a family stores beside a result: an explanation for each entry, and figures for the organiser."""

    details: list[SeatDetails]
    summary: Summary | None = None
    total: str = ""


class Prepared(NamedTuple):
    notes: Notes | None
    fingerprint: str


def freeze(
    split: Split,
    members: Sequence[Member],
    silent: Collection[int] = (),
    is_trial: bool = False,
    label: str = "",
    copies: Mapping[int, int] | None = None,
    items: Sequence[Item] | None = None,
    complete: Callable[[Run, Sequence[Item], Sequence[Entry]], None] | None = None,
) -> Run:
    """Store a waiting run and ring for a worker. Call with the split locked.

    `silent` are the ids of members who did not finish; `copies` overrides quantities, by item's id.
    `items` stand in for the split's own, and `complete` for its family's `freeze`. Without those, a large
    problem's values are left for the worker to gather.
    """
    members = split.kind.family.covered(split, members)
    run = Run(
        split=split, number=_next_number(split), is_trial=is_trial, label=label, seed=split.seed, items=[]
    )
    everyone = list(split.members.only("split", "share"))  # so a share reads the same with someone left out
    shares = dict(zip(everyone, shares_of(everyone), strict=True))
    entries = [
        Entry(
            run=run,
            member=member,
            position=at,
            name=member.name,
            share=str(shares[member]),
            source=member.source,
            sealed=member.sealed,
            values=[],
        )
        for at, member in enumerate(members)
    ]
    if items is None and (size := len(members) * split.items.divided().count()) > pacing.LARGE:
        supposed = [list(pair) for pair in (copies or {}).items()]
        run.pending = {"size": size, "silent": sorted(silent), "copies": supposed}
    else:
        items = list(split.items.divided()) if items is None else items
        _fill(run, entries, items, silent, copies or {})
        (complete or split.kind.family.freeze)(run, items, entries)
    return _start(run, entries)


def gather(run: Run, this: QuerySet[Run]) -> bool:
    """Complete a pending run, reading outside the lock. False if `this` ceased to be its row meanwhile."""
    assert run.pending is not None
    entries, items = list(run.entries.select_related("member")), list(run.split.items.divided())
    if any(entry.values is None for entry in entries):
        raise Refused(history.say("failed.erased"))
    _fill(
        run, entries, items, set(run.pending["silent"]), {pair[0]: pair[1] for pair in run.pending["copies"]}
    )
    run.split.kind.family.freeze(run, items, entries)
    pending = this.filter(pending__isnull=False)
    for some in pacing.paced(entries, 2):
        with transaction.atomic():
            lock(run.split_id)
            if not pending.exists():
                break
            Entry.objects.bulk_update(
                some, ["source", "values", "limit", "tier", "terms", "offers", "details"], 100
            )
    pending.update(
        pending=None, **{name: getattr(run, name) for name in ("items", "conflicts", "money", "seats")}
    )
    run.refresh_from_db(fields=["pending", "items", "conflicts", "money", "seats"])
    return this.exists()


def gather_now(member: Member) -> None:
    """Before the member's ratings go, while runs that count them are pending. Call with the split locked."""
    for run in Run.objects.filter(entries__member=member, pending__isnull=False):
        with suppress(Refused):  # it can never be worked out
            gather(run, Run.objects.filter(pk=run.pk))


def _fill(
    run: Run,
    entries: Sequence[Entry],
    items: Sequence[Item],
    silent: Collection[int],
    copies: Mapping[int, int],
) -> None:
    split, members = run.split, [entry.member for entry in entries if entry.member]
    run.items = [
        {
            "id": item.pk,
            "number": item.number,
            "name": item.name,
            "copies": copies.get(item.pk, item.units),
            "divisible": item.divisible,
            "course": item.course,
        }
        for item in items
    ]
    rated: dict[int, dict[int, Decimal]] = defaultdict(dict)
    given = Rating.objects.filter(Q(value__gt=0) | Q(member__in=silent), member__split=split)
    if split.uses_money:
        given = given.filter(item_version__gte=F("item__dearer_at")).exclude(item__mark=Item.Mark.VALUABLE)
    for member_id, item_id, value in given.values_list("member_id", "item_id", "value").iterator(5_000):
        rated[member_id][item_id] = value
    sources = {member.pk: member.source for member in members}
    for member in (member for member in members if member.pk in silent or member.withdrawn):
        if split.uses_money:
            sources[member.pk] = Source.SILENT
            continue
        own = {item.pk: rated[member.pk][item.pk] for item in items if item.pk in rated[member.pk]}
        sources[member.pk] = Source.MIXED if own else Source.APPRAISALS
        rated[member.pk] = _stand_in(member, items, own)
    for entry, member in zip(entries, members, strict=True):
        entry.source, entry.values = sources[member.pk], _row(member, items, rated[member.pk])


def freeze_after_bids(split: Split) -> Run:
    """The run that held things, again with the bids. Nothing that was rated can have changed meanwhile."""
    held = Run.objects.get(pk=split.held_id or 0)
    run = Run(split=split, number=_next_number(split), seed=held.seed, items=held.items)
    entries = list(held.entries.all())
    for entry in entries:
        entry.pk, entry.run = None, run
        if entry.values is None:  # they withdrew, and keep their share in money
            entry.values, entry.source = [0] * len(run.items), Source.SILENT
    split.kind.family.freeze_after_bids(run, held, entries)
    return _start(run, entries)


def _next_number(split: Split) -> int:
    return (split.runs.aggregate(last=Max("number"))["last"] or 0) + 1


def _start(run: Run, entries: Sequence[Entry]) -> Run:
    run.save()
    Entry.objects.bulk_create(entries, batch_size=500)
    send_to_worker(run)
    return run


def _stand_in(member: Member, items: Sequence[Item], own: Mapping[int, Decimal]) -> dict[int, Decimal]:
    """What they saved is theirs, a refusal above all. The appraisals fill the rest, on their scale."""
    appraisals = {item.pk: item.appraisal for item in items if item.appraisal}
    if appraisals and any(own.values()):
        both = [pk for pk in appraisals if own.get(pk)]
        if member.exact and both:
            factor = sum(own[pk] for pk in both) / sum((appraisals[pk] for pk in both), Decimal(0))
        else:  # a button says nothing of money, so the dearest thing counts as a "Must have"
            factor = max(*own.values(), Decimal(scale.TOP * member.unit)) / max(appraisals.values())
        appraisals = {
            pk: max(SMALLEST_VALUE, round(min(worth * factor, LARGEST_VALUE), VALUE_PLACES))
            for pk, worth in appraisals.items()
        }
    return {**appraisals, **own}


def _row(member: Member, items: Sequence[Item], values: Mapping[int, Decimal]) -> list[int | str]:
    row: list[int | str] = []
    for item in items:
        value = values.get(item.pk)
        if value is None or not is_open(item.closed_to, member.groups):
            row.append(0)
        else:
            unit = value / PARTS if item.divisible else value
            row.append(int(unit) if unit == int(unit) else plain(unit))
    return row


def problem_of(run: Run) -> solver.Problem:
    entries = list(run.entries.defer("details"))
    if any(entry.values is None for entry in entries):
        raise Refused(history.say("failed.erased"))
    plain_problem = {
        "values": [entry.values for entry in entries],
        "people": [entry.name for entry in entries],
        "items": [item["name"] for item in run.items],
        "copies": [item["copies"] for item in run.items],
    }
    return solver.Problem(**plain_problem | run.split.kind.family.problem(run, entries))


def prepare_result(run: Run, result: solver.Result) -> Prepared:
    """The slow part of storing a result, to be done before the split is locked."""
    return Prepared(run.split.kind.family.explain(run, result), _fingerprint(run, result))


def store_details(run: Run, prepared: Prepared, this: QuerySet[Run]) -> None:
    """Each entry's explanation, which nobody reads before the run is done."""
    entries = list(run.entries.only("run")) if prepared.notes else []
    for entry, details in zip(entries, prepared.notes.details if prepared.notes else (), strict=True):
        entry.details = details
    for some in pacing.paced(entries, 20):
        with transaction.atomic():
            lock(run.split_id)
            if this.exists():  # an erasure cancels the run
                Entry.objects.bulk_update(some, ["details"], batch_size=200)


def store_result(run: Run, result: solver.Result, prepared: Prepared) -> None:
    """Save a checked result. Call with the split locked."""
    stored = cast(StoredResult, result.to_json())
    run.result, run.interim, run.fingerprint = stored, None, prepared.fingerprint
    if notes := prepared.notes:
        run.summary = notes.summary
        if notes.total:
            stored["total"] = notes.total  # with the other welfare figures, which a withdrawal erases
    run.save(update_fields=["result", "interim", "fingerprint", "summary"])


def _fingerprint(run: Run, result: solver.Result) -> str:
    """Salted, since a plain hash of a few ratings can be reversed by trying them all."""
    rows = list(run.entries.values_list("name", "share", "limit", "tier", "values"))
    money = [run.money, list(run.entries.values_list("offers", flat=True))] if run.money else []
    parts: list[object] = [run.items, run.conflicts, rows, run.seed, result.to_json()["bundles"], *money]
    parts += [run.seats, list(run.entries.values_list("terms", flat=True))] if run.seats else []
    content = json.dumps(parts, sort_keys=True)
    mac = hmac.new(run.split.salt.encode(), content.encode(), hashlib.sha256).hexdigest()
    return "-".join(mac[start : start + 4] for start in range(0, 24, 4))


def send_to_worker(run: Run) -> None:
    """Tell a worker about a waiting run, once the transaction that stored it has committed."""
    Run.objects.filter(pk=run.pk).update(rung_at=timezone.now())
    transaction.on_commit(partial(broker.send, "solve", run.pk, queue=queue_of(run)))


def queue_of(run: Run) -> str:
    size = run.pending["size"] if run.pending else run.entries.count() * len(run.items)
    return LARGE if size > run.split.kind.family.MOST_QUICK else QUICK


def cancel(run: Run) -> bool:
    """Stop a run that has not ended. Its worker lets go at the search's next report."""
    working = Run.objects.filter(pk=run.pk, state__in=Run.WORKING)
    return bool(working.update(**ended(Run.State.CANCELLED)))


def ended(state: str) -> dict[str, object]:
    blank = {"claim": "", "lease_until": None, "progress": "", "interim": None}
    return {"state": state, "finished_at": timezone.now(), **blank}
