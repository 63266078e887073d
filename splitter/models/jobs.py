"""A request that is too heavy for a web process, and so is answered by a worker."""

from __future__ import annotations

import shutil
from functools import partial
from pathlib import Path
from typing import Any

from django.conf import settings
from django.db import models, transaction
from django.db.models.signals import post_delete
from django.dispatch import receiver
from django.utils import timezone

from .member import Link
from .split import Split, new_secret


class Job(models.Model):
    """Its folder holds the request and then the answer. Neither holds the key of its link."""

    class State(models.TextChoices):
        WAITING = "waiting"
        RUNNING = "running"
        DONE = "done"
        FAILED = "failed"

    WORKING = (State.WAITING, State.RUNNING)

    split = models.ForeignKey(Split, on_delete=models.CASCADE, related_name="jobs")
    link = models.ForeignKey(Link, on_delete=models.CASCADE, related_name="jobs")
    name = models.CharField(max_length=22, default=new_secret, unique=True)
    digest = models.CharField(max_length=64)  # of the request, by which a second click is known
    state = models.CharField(max_length=10, choices=State, default=State.WAITING, db_index=True)
    claim = models.CharField(max_length=32, blank=True)
    seen_at = models.DateTimeField(default=timezone.now)  # when it was last rung for, or heard from
    progress = models.CharField(max_length=40, blank=True)  # a code; once it has failed, of why
    percent = models.PositiveSmallIntegerField(null=True, blank=True)
    answer = models.JSONField(null=True, blank=True)  # its status, headers and messages
    created_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return f"job {self.pk} ({self.state})"

    @property
    def folder(self) -> Path:
        return Path(settings.DATA_DIR, "jobs", self.name)

    @property
    def is_working(self) -> bool:
        return self.state in self.WORKING


@receiver(post_delete, sender=Job)
def _remove_folder(instance: Job, **_: Any) -> None:
    transaction.on_commit(partial(shutil.rmtree, instance.folder, ignore_errors=True))
