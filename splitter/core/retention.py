"""Forgetting: examples expire, and a host may have idle splits deleted after a warning."""

from __future__ import annotations

import logging
from datetime import date, datetime, timedelta
from zoneinfo import ZoneInfo

from django.conf import settings
from django.db import transaction
from django.db.models import Exists, Max, OuterRef, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from splitter.hosting import outbox
from splitter.models import Rating, Split
from splitter.text import dates, readers

from . import deleting, languages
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
    day = (deletion_date(split) or timezone.now() + NOTICE).astimezone(ZoneInfo(split.time_zone)).date()
    members = [] if split.kind.anonymous else list(split.members.present())
    tags = {split.organiser_email: languages.of(split)}
    tags |= {member.own_email: languages.of(split, member) for member in members}
    for address in sorted(tags.keys() - {""}):
        with languages.reading(tags[address]):
            subject, body = _warning(split, day)
        outbox.send_later(split, address, subject, body)


def _warning(split: Split, day: date) -> tuple[str, str]:
    facts = {
        "title": split.title,
        "day": dates.day(day),
        "site": settings.SITE_URL,
        "count": readers.number(settings.RETENTION_DAYS),
        "button": _("Keep this split"),
    }
    why = ngettext(
        "Nothing has happened in “%(title)s” for a while, and %(site)s deletes a split after %(count)s idle "
        "day. It will be deleted for good on %(day)s, with its ratings, photos and results.",
        "Nothing has happened in “%(title)s” for a while, and %(site)s deletes a split after %(count)s idle "
        "days. It will be deleted for good on %(day)s, with its ratings, photos and results.",
        settings.RETENTION_DAYS,
    )
    how = _(
        "To keep it, open your own link to it and choose “%(button)s”. "
        "You can also download the result there."
    )
    return _("“%(title)s” will be deleted on %(day)s") % facts, f"{why % facts}\n\n{how % facts}\n"


@transaction.atomic
def _delete_if_due(split_id: int) -> None:
    split = lock(split_id)
    due = deletion_date(split)
    if due is None:
        Split.objects.filter(pk=split_id).update(retention_warned_at=None)
    elif due <= timezone.now():
        logger.info("Deleting split %s, idle for the whole retention period.", split_id)
        deleting.delete_split(split)
