"""Deleting a split for good. A large one is out of reach at once, and a worker erases its rows."""

from __future__ import annotations

import shutil
from datetime import timedelta
from functools import partial

from django.conf import settings
from django.db import transaction
from django.db.models import Q
from django.utils import timezone

from splitter.hosting import broker, disk
from splitter.models import Entry, Link, Rating, Run, Split
from splitter.models.goods import SecondRound, folder_of

from . import pacing, runs


@transaction.atomic
def delete_split(split: Split) -> bool:
    """Returns whether its values, runs and files are gone already."""
    locked = Split.objects.select_for_update().filter(pk=split.pk).first()
    if locked is None or not pacing.is_large(locked):
        _finish(split.pk)
        return True
    locked.runs.filter(state__in=Run.WORKING).update(**runs.ended(Run.State.CANCELLED))
    locked.jobs.all().delete()
    locked.letters.all().delete()
    locked.members.exclude(own_email="").update(own_email="")  # or a lost link could be mailed
    SecondRound.objects.filter(Q(split=locked) | Q(run__split=locked)).delete()
    Link.objects.filter(split=locked).update(ended="ended.deleted")
    Split.objects.filter(pk=split.pk).update(deleted_at=timezone.now(), importing="", importing_at=None)
    transaction.on_commit(partial(broker.send, "purge", split.pk))
    return False


def purge(split_id: int) -> None:
    """Safe to run twice, or to stop at any point."""
    this = Split.with_deleted.filter(pk=split_id).exclude(deleted_at=None)
    if (split := this.first()) is None:
        return
    for rows, least in (
        (Rating.objects.filter(member__split=split), 1_000),
        (Entry.objects.filter(run__split=split), 2),
        (split.photos.all(), 20),
        (split.items.all(), 20),
        (split.members.all(), 2),
        (split.events.all(), 200),
    ):
        for some in pacing.paced_rows(rows, least):
            with transaction.atomic():
                this.update(deleted_at=timezone.now())  # a sign of life
                some.delete()
    with transaction.atomic():
        _finish(split_id)


def sweep() -> None:
    """Ring again where a purge has gone quiet."""
    now = timezone.now()
    quiet = Split.with_deleted.filter(deleted_at__lt=now - timedelta(seconds=settings.LEASE_SECONDS))
    for pk in list(quiet.values_list("pk", flat=True)):
        if broker.send("purge", pk):
            quiet.filter(pk=pk).update(deleted_at=now)


def _finish(split_id: int) -> None:
    Split.with_deleted.filter(pk=split_id).delete()
    transaction.on_commit(partial(shutil.rmtree, folder_of(split_id), ignore_errors=True))
    disk.note_erasure()
