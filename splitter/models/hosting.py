"""Rows that keep the site running: the outbox, the counters behind its limits, and signs of life."""

from __future__ import annotations

from django.db import models
from django.utils import timezone


class Letter(models.Model):
    """A mail in the outbox. It holds a link, so its words and address are wiped once it is settled."""

    class State(models.TextChoices):
        WAITING = "waiting"
        SENT = "sent"
        FAILED = "failed"

    class Trouble(models.TextChoices):
        """Why the last try failed."""

        ADDRESS = "address"  # there is no such mailbox
        LETTER = "letter"  # the server refused this letter, or put it off
        SERVER = "server"  # it could not be reached, or would take nothing from us

    split = models.ForeignKey("splitter.Split", models.CASCADE, related_name="letters")
    # Whose mail it is, if the organiser may know how it fares.
    member = models.ForeignKey(
        "splitter.Member", models.CASCADE, null=True, blank=True, related_name="letters"
    )
    purpose = models.CharField(max_length=20, blank=True)  # of news, its code: enough to write it again
    to = models.CharField(max_length=254)
    subject = models.CharField(max_length=200)
    body = models.TextField()
    state = models.CharField(max_length=10, choices=State, default=State.WAITING)
    trouble = models.CharField(max_length=10, choices=Trouble, blank=True)
    attempts = models.PositiveSmallIntegerField(default=0)
    due_at = models.DateTimeField(default=timezone.now)
    created_at = models.DateTimeField(default=timezone.now)

    class Meta:
        indexes = [models.Index(fields=["state", "due_at"], name="letter_due")]

    def __str__(self) -> str:
        return f"letter {self.pk} ({self.state})"


class Tally(models.Model):
    """How much of one limit someone has used. The key is a keyed hash, so no address is stored."""

    key = models.CharField(max_length=64, primary_key=True)
    used = models.BigIntegerField(default=0)
    ends_at = models.DateTimeField(db_index=True)

    def __str__(self) -> str:
        return f"{self.used} until {self.ends_at}"


class Heartbeat(models.Model):
    """When something that should keep happening last happened: a queue's worker, the tick, a chore."""

    name = models.CharField(max_length=40, primary_key=True)
    seen_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return f"{self.name} at {self.seen_at}"
