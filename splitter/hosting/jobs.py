"""The turn of each heavy request: few at once, one for each split, and none left to hang."""

from __future__ import annotations

import secrets
import shutil
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass
from datetime import timedelta
from pathlib import Path

from django.conf import settings
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from splitter.models import Job

from . import broker, heartbeats

LIFE = timedelta(hours=1)
RING_AGAIN = timedelta(seconds=3)
TURNS = "jobs"  # the row that claims take turns on


@dataclass
class Progress:
    code: str = ""
    percent: int | None = None


_progress: ContextVar[Progress | None] = ContextVar("progress", default=None)


def is_at_work() -> bool:
    """Whether this is a job, rather than a request."""
    return _progress.get() is not None


def report(code: str, done: int = 0, of: int = 0) -> None:
    if progress := _progress.get():
        progress.code, progress.percent = code, 100 * done // of if of else None


def ring(job: Job) -> None:
    Job.objects.filter(pk=job.pk, state=Job.State.WAITING).update(seen_at=timezone.now())
    broker.send("work", job.pk)


@transaction.atomic
def claim(job_id: int) -> QuerySet[Job] | None:
    """The job's row for as long as it is this caller's, or None if it is not its turn."""
    heartbeats.beat(TURNS)
    running, token = Job.objects.filter(state=Job.State.RUNNING), secrets.token_hex(16)
    splits = list(running.values_list("split", flat=True))
    waiting = Job.objects.filter(pk=job_id, state=Job.State.WAITING).exclude(split__in=splits)
    if len(splits) >= settings.HEAVY_JOBS:
        return None
    claimed = waiting.update(state=Job.State.RUNNING, claim=token, seen_at=timezone.now(), progress="")
    return running.filter(pk=job_id, claim=token) if claimed else None


@contextmanager
def working(mine: QuerySet[Job]) -> Iterator[None]:
    """Keeps the claim alive, and its progress shown."""
    progress = Progress()
    token = _progress.set(progress)
    try:
        with heartbeats.meanwhile(
            lambda: mine.update(seen_at=timezone.now(), progress=progress.code, percent=progress.percent)
        ):
            yield
    finally:
        _progress.reset(token)


def ring_for_the_next() -> None:
    for job in Job.objects.filter(state=Job.State.WAITING).order_by("pk")[: 2 * settings.HEAVY_JOBS]:
        ring(job)


def sweep() -> None:
    """A job whose worker went quiet may have done part of its work, so only its owner may start it again."""
    now = timezone.now()
    lapsed = now - timedelta(seconds=settings.LEASE_SECONDS)
    lost = Job.objects.filter(state=Job.State.RUNNING, seen_at__lt=lapsed)
    if lost.exists():
        lost.update(state=Job.State.FAILED, progress="job.interrupted", claim="")
    for job in Job.objects.filter(state=Job.State.WAITING, seen_at__lt=now - RING_AGAIN).order_by("pk")[:20]:
        ring(job)


def forget_old() -> None:
    Job.objects.filter(created_at__lt=timezone.now() - LIFE).exclude(state=Job.State.RUNNING).delete()
    known = set(Job.objects.values_list("name", flat=True))
    for folder in Path(settings.DATA_DIR, "jobs").glob("*"):
        with suppress(FileNotFoundError):
            if folder.name not in known and folder.stat().st_mtime < time.time() - LIFE.total_seconds():
                shutil.rmtree(folder, ignore_errors=True)
