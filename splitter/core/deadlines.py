"""The deadline: setting it, reminding before it, and applying the rule for the silent at it."""

from __future__ import annotations

from contextlib import suppress
from datetime import datetime, timedelta

from django.db import transaction
from django.db.models import F, Q
from django.utils import timezone

from splitter.models import Split

from . import closing, history, letters, ratings
from .errors import Refused
from .locks import lock

REMINDER = timedelta(days=2)


@transaction.atomic
def set_deadline(split: Split, deadline: datetime | None, zone: str) -> None:
    now = lock(split.pk)
    if now.is_closed and deadline != now.deadline:
        raise Refused("This split has closed, so it can no longer be changed.")
    if deadline != now.deadline:
        if deadline and deadline <= timezone.now():
            raise Refused("That time has already passed.")
        # The heirs were promised this time, and the executor is often one of them.
        promised = now.deadline if now.kind.binding_deadline and now.is_collecting else None
        if promised and (deadline is None or deadline < promised):
            raise Refused("The heirs have been told the deadline, so it can only be moved later.")
        if deadline and not now.is_preparing:
            history.record(now, "deadline.set", when=history.time(deadline, zone))
        elif not now.is_preparing:
            history.record(now, "deadline.lifted")
    Split.objects.filter(pk=now.pk).update(deadline=deadline, time_zone=zone)


def tick() -> None:
    now = timezone.now()
    collecting = Split.objects.filter(state=Split.State.COLLECTING)
    not_reminded = Q(reminded_at=None) | Q(reminded_at__lt=F("deadline") - REMINDER)
    for split in collecting.filter(not_reminded, deadline__range=(now, now + REMINDER)):
        with suppress(Refused):
            letters.send_reminders(split, strict=False)
    for split in collecting.filter(deadline__lte=now):
        with suppress(Refused):  # the organiser's page says what it is waiting for
            _close_at_deadline(split)


@transaction.atomic
def _close_at_deadline(split: Split) -> None:
    now = lock(split.pk)
    if not (now.is_collecting and now.is_overdue):
        return
    ratings.ask_about_changes(now)
    silent = list(now.members.unfinished())
    if silent and now.silent_rule == Split.SilentRule.WAIT:
        return
    closing.close(now, without={member.pk for member in silent}, why="closed.at_deadline")
