"""Forgetting: examples expire, and a host may have idle splits deleted after a warning."""

from __future__ import annotations

import logging
from datetime import datetime, timedelta

from django.conf import settings
from django.db import transaction
from django.db.models import Exists, Max, OuterRef, QuerySet
from django.utils import timezone
from django.utils.dateformat import format as format_date

from splitter.hosting import outbox
from splitter.models import Rating, Split

from . import deleting
from .locks import lock

logger = logging.getLogger(__name__)

EXAMPLE_LIFE = timedelta(days=1)
NOTICE = timedelta(days=14)
BATCH = 200


def deletion_date(split: Split) -> datetime | None:
    """When this split will be deleted, if its people have been warned and have done nothing since."""
    if split.is_example:
        return split.created_at + EXAMPLE_LIFE
    warned = split.retention_warned_at
    if not settings.RETENTION_DAYS or warned is None or _last_act(split) > warned:
        return None
    return max(warned + NOTICE, _last_act(split) + timedelta(days=settings.RETENTION_DAYS))


def keep(split: Split) -> None:
    """Start the retention period afresh."""
    Split.objects.filter(pk=split.pk).update(active_at=timezone.now(), retention_warned_at=None)


def expire_examples() -> None:
    for split in Split.objects.filter(is_example=True, created_at__lt=timezone.now() - EXAMPLE_LIFE)[:BATCH]:
        deleting.delete_split(split)


def sweep() -> None:
    """Warn the organisers of idle splits, and delete those that stayed idle through the whole notice."""
    warned = Split.objects.filter(retention_warned_at__isnull=False)
    if not settings.RETENTION_DAYS:
        warned.update(retention_warned_at=None)  # a period that is set again later gives fresh notice
        return
    for split_id in list(warned.values_list("pk", flat=True)):
        _delete_if_due(split_id)
    for split in _idle().filter(retention_warned_at=None)[:BATCH]:
        _warn(split)


def _idle() -> QuerySet[Split]:
    # Never warned of on the day of its last act, however short the period.
    since = timezone.now() - max(timedelta(days=settings.RETENTION_DAYS) - NOTICE, timedelta(days=1))
    rated = Rating.objects.filter(member__split=OuterRef("pk"), at__gte=since)
    return Split.objects.filter(~Exists(rated), is_example=False, active_at__lt=since).exclude(
        deadline__gte=since
    )


def _last_act(split: Split) -> datetime:
    rated = Rating.objects.filter(member__split=split).aggregate(last=Max("at"))["last"]
    return max(moment for moment in (split.active_at, rated, split.deadline) if moment)


@transaction.atomic
def _warn(split: Split) -> None:
    split.retention_warned_at = timezone.now()
    if not _idle().filter(pk=split.pk, retention_warned_at=None).update(retention_warned_at=timezone.now()):
        return
    day = format_date(deletion_date(split) or timezone.now() + NOTICE, "j F Y")
    body = (
        f"Nothing has happened in “{split.title}” for a while, and {settings.SITE_URL} deletes a split "
        f"after {settings.RETENTION_DAYS} idle days. It will be deleted for good on {day}, with its ratings, "
        "photos and results.\n\nTo keep it, open your own link to it and choose “Keep this split”. "
        "You can also download the result there.\n"
    )
    members = [] if split.kind.anonymous else split.members.present().values_list("own_email", flat=True)
    for address in sorted({split.organiser_email, *members} - {""}):
        outbox.send_later(split, address, f"“{split.title}” will be deleted on {day}", body)


@transaction.atomic
def _delete_if_due(split_id: int) -> None:
    split = lock(split_id)
    date = deletion_date(split)
    if date is None:
        Split.objects.filter(pk=split_id).update(retention_warned_at=None)
    elif date <= timezone.now():
        logger.info("Deleting split %s, idle for the whole retention period.", split_id)
        deleting.delete_split(split)
