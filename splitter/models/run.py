"""A run: a frozen problem, its progress, and the result that never changes."""

from __future__ import annotations

from decimal import Decimal
from typing import TYPE_CHECKING, TypeVar

from django.db import models
from django.utils import timezone

from .frozen import (
    FrozenItem,
    FrozenMoney,
    FrozenSeats,
    Offers,
    Pending,
    Repair,
    SeatDetails,
    StoredResult,
    StudentTerms,
    Summary,
)
from .member import Member, MemberQuerySet, Source
from .split import Split

if TYPE_CHECKING:
    Shape = TypeVar("Shape")
    Stored = models.JSONField[Shape, Shape]


class Run(models.Model):
    class State(models.TextChoices):
        WAITING = "waiting"
        RUNNING = "running"
        DONE = "done"
        HELD = "held"  # it needs bids or someone's consent, and its bundles are never shown
        FAILED = "failed"
        CANCELLED = "cancelled"

    WORKING = (State.WAITING, State.RUNNING)

    split = models.ForeignKey(Split, on_delete=models.CASCADE, related_name="runs")
    number = models.PositiveIntegerField()
    is_trial = models.BooleanField(default=False)  # not published by itself
    label = models.CharField(max_length=200, blank=True)

    # The frozen problem, with the entries.
    items: Stored[list[FrozenItem]] = models.JSONField()
    conflicts: Stored[list[list[int]] | None] = models.JSONField(
        null=True, blank=True
    )  # pairs of indices; null for goods
    money: Stored[FrozenMoney | None] = models.JSONField(null=True, blank=True)
    seats: Stored[FrozenSeats | None] = models.JSONField(null=True, blank=True)
    repair: Stored[Repair | None] = models.JSONField(null=True, blank=True)  # if it revises a published run
    seed = models.BigIntegerField()
    # Until a worker has gathered a large problem's values, there are no items, and entries hold only names.
    pending: Stored[Pending | None] = models.JSONField(null=True, blank=True)

    state = models.CharField(max_length=10, choices=State, default=State.WAITING, db_index=True)
    attempts = models.PositiveSmallIntegerField(default=0)
    claim = models.CharField(max_length=32, blank=True)
    lease_until = models.DateTimeField(null=True, blank=True)
    rung_at = models.DateTimeField(null=True, blank=True)
    progress = models.CharField(max_length=200, blank=True)  # a code, as is the error
    error = models.TextField(blank=True)
    error_params = models.JSONField(default=dict, blank=True)

    # Multipliers and welfare in these two give values away: never show them whole.
    interim = models.JSONField(null=True, blank=True)
    result: Stored[StoredResult | None] = models.JSONField(null=True, blank=True)
    summary: Stored[Summary | None] = models.JSONField(
        null=True, blank=True
    )  # figures for an organiser who takes no part
    fingerprint = models.CharField(max_length=64, blank=True)

    created_at = models.DateTimeField(default=timezone.now)
    finished_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        ordering = ["number"]
        constraints = [models.UniqueConstraint(fields=["split", "number"], name="one_run_a_number")]

    def __str__(self) -> str:
        return f"run {self.number}"

    def left_out(self) -> MemberQuerySet:
        # Not exclude(entries__run=…): SQLite would go through the run's entries once for each member.
        covered = self.entries.filter(member__isnull=False).values("member")
        return Member.objects.filter(split_id=self.split_id).exclude(pk__in=covered)

    def firsts(self, people: int) -> list[list[int]]:
        """What each was handed before the division, from groups of which each gets one."""
        found: list[list[int]] = [[] for _ in range(people)]
        for index, row in enumerate(self.items):
            for position in row.get("first_to", ()):
                found[position].append(index)
        return found

    @property
    def revision(self) -> int:
        return self.repair["number"] if self.repair else 0

    @property
    def is_working(self) -> bool:
        return self.state in self.WORKING

    @property
    def is_stalled(self) -> bool:
        """Nobody is working on it: its worker has gone quiet, or none took it in the usual few seconds."""
        if self.state == self.State.RUNNING:
            return self.lease_until is not None and self.lease_until < timezone.now()
        return self.state == self.State.WAITING and (timezone.now() - self.created_at).total_seconds() > 5


class Entry(models.Model):
    """One member's row of a run. A member's pages read their own entry's values and no other's."""

    run = models.ForeignKey(Run, on_delete=models.CASCADE, related_name="entries")
    member = models.ForeignKey(
        Member, null=True, blank=True, on_delete=models.SET_NULL, related_name="entries"
    )
    position = models.PositiveIntegerField()
    name = models.CharField(max_length=200)
    share = models.TextField(default="1")
    limit = models.PositiveSmallIntegerField(null=True, blank=True)
    tier = models.IntegerField(null=True, blank=True)
    source = models.CharField(max_length=10, choices=Source, default=Source.OWN)

    # The worth of one unit of each item, as integers or decimal strings; null once erased.
    values: Stored[list[int | str] | None] = models.JSONField(null=True, blank=True)
    details: Stored[SeatDetails | None] = models.JSONField(
        null=True, blank=True
    )  # a student's explanation, as private as values
    offers: Stored[Offers | None] = models.JSONField(null=True, blank=True)  # as private as values
    terms: Stored[StudentTerms] = models.JSONField(default=dict, blank=True)
    has_bid = models.BooleanField(default=False)  # in this run's round of bids, or passed
    sealed = models.BooleanField(default=False)  # a new invitation was issued: show nothing made from values
    accepted = models.PositiveIntegerField(null=True, blank=True)  # the revision accepted; 0 is the original

    class Meta:
        ordering = ["position"]
        constraints = [models.UniqueConstraint(fields=["run", "position"], name="one_entry_a_position")]

    def __str__(self) -> str:
        return self.name

    @property
    def load(self) -> int | Decimal:
        return Decimal(self.terms["credits"]) if "credits" in self.terms else self.limit or 0

    @property
    def is_readable(self) -> bool:
        return self.values is not None and not self.sealed


class Revision(models.Model):
    """The allocation after an agreed swap, with the claims that still hold."""

    run = models.ForeignKey(Run, on_delete=models.CASCADE, related_name="revisions")
    number = models.PositiveIntegerField()
    result: Stored[StoredResult] = models.JSONField()
    created_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["number"]
        constraints = [models.UniqueConstraint(fields=["run", "number"], name="one_revision_a_number")]

    def __str__(self) -> str:
        return f"revision {self.number}"
