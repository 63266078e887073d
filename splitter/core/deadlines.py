"""The deadline: setting it, reminding before it, and applying the rule for the silent at it."""

from __future__ import annotations

from contextlib import suppress
from datetime import datetime, timedelta

from django.db import transaction
from django.db.models import F, Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from splitter.models import Split

from . import history, letters, lifecycle, rules
from .errors import Refused
from .locks import lock

REMINDER = timedelta(days=2)
BIDS_REMINDER = timedelta(days=1)


@transaction.atomic
def set_deadline(split: Split, deadline: datetime | None, zone: str) -> None:
    locked = lock(split.pk)
    if deadline != locked.deadline:
        rules.require(rules.change(locked))
        Split.objects.filter(pk=locked.pk).update(overdue_since=None)
        if deadline and deadline <= timezone.now():
            raise Refused(_("That time has already passed."))
        # The heirs were promised this time, and the executor is often one of them.
        promised = locked.deadline if locked.kind.binding_deadline and locked.is_collecting else None
        if promised and (deadline is None or deadline < promised):
            raise Refused(_("The heirs have been told the deadline, so it can only be moved later."))
        if deadline and not locked.is_preparing:
            history.record(locked, "deadline.set", when=history.time(deadline, zone))
        elif not locked.is_preparing:
            history.record(locked, "deadline.lifted")
    Split.objects.filter(pk=locked.pk).update(deadline=deadline, time_zone=zone)


def tick() -> None:
    now = timezone.now()
    collecting = Split.objects.filter(state=Split.State.COLLECTING)
    for splits, due, notice in (
        (collecting, "deadline", REMINDER),
        (Split.objects, "bids_due", BIDS_REMINDER),
    ):
        not_reminded = Q(reminded_at=None) | Q(reminded_at__lt=F(due) - notice)
        for split in splits.filter(not_reminded, **{f"{due}__range": (now, now + notice)}):
            if not rules.mail_reminders(split):  # or each tick would take the lock only to be refused
                with suppress(Refused):
                    letters.send_reminders(split, strict=False)
        _reconsider(splits.filter(**{f"{due}__lte": now}))


def reconsider_stalled() -> None:
    """Release 1.0.0 could leave a split open, or asking to reopen, with nobody left to wait for."""
    _reconsider(
        Split.objects.filter(Q(state=Split.State.COLLECTING, auto_close=True) | Q(reopening_asked=True))
    )


def _reconsider(splits: QuerySet[Split]) -> None:
    for pk in list(splits.values_list("pk", flat=True)):
        with suppress(Refused), transaction.atomic():  # refused if it has just been deleted
            lifecycle.reconsider(lock(pk))
