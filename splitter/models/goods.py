"""Photos, swaps, sales and the printed record."""

from __future__ import annotations

from functools import partial
from pathlib import Path
from typing import Any

from django.conf import settings
from django.db import models, transaction
from django.db.models.signals import post_delete
from django.dispatch import receiver
from django.utils import timezone

from splitter.models.item import Item
from splitter.models.member import Member
from splitter.models.run import Run
from splitter.models.split import Split, new_secret

MOST_PHOTOS = 12  # of one item


def folder_of(split_id: int) -> Path:
    return Path(settings.MEDIA_ROOT) / str(split_id)


class Photo(models.Model):
    """Its two files lie outside anything that is served, so every fetch goes through a view."""

    split = models.ForeignKey(Split, on_delete=models.CASCADE, related_name="photos")
    item = models.ForeignKey(Item, on_delete=models.CASCADE, related_name="photos")
    name = models.CharField(max_length=22, default=new_secret, unique=True)
    upload = models.CharField(max_length=64, blank=True, db_index=True)  # a hash, to notice a repeated upload
    width = models.PositiveIntegerField()
    height = models.PositiveIntegerField()

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"photo {self.pk}"

    @property
    def large(self) -> Path:
        return folder_of(self.split_id) / "photos" / f"{self.name}.jpg"

    @property
    def thumbnail(self) -> Path:
        return self.large.with_suffix(".small.jpg")

    @property
    def files(self) -> list[Path]:
        return [self.large, self.thumbnail]


class SaleWish(models.Model):
    """A member would have this thing sold instead of divided."""

    item = models.ForeignKey(Item, on_delete=models.CASCADE, related_name="sale_wishes")
    member = models.ForeignKey(Member, on_delete=models.CASCADE, related_name="sale_wishes")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["item", "member"], name="one_sale_wish_a_member")]

    def __str__(self) -> str:
        return f"sale wish {self.pk}"


class SecondRound(models.Model):
    """The split that was started from what nobody wanted in a run."""

    run = models.OneToOneField(Run, on_delete=models.CASCADE, related_name="second_round")
    split = models.OneToOneField(Split, on_delete=models.CASCADE, related_name="+")
    members = models.JSONField()  # the new member's id by the old one's
    items = models.JSONField(default=dict)  # and the same for the things

    def __str__(self) -> str:
        return f"second round {self.pk}"


class Swap(models.Model):
    """An offer from one member to another. With nothing asked in return it is a gift."""

    class State(models.TextChoices):
        OPEN = "open"
        AGREED = "agreed"
        DECLINED = "declined"
        WITHDRAWN = "withdrawn"
        LAPSED = "lapsed"  # one of its things changed hands first

    run = models.ForeignKey(Run, on_delete=models.CASCADE, related_name="swaps")
    # Positions in the run, and indices of its items, once a unit.
    proposer = models.PositiveIntegerField()
    partner = models.PositiveIntegerField()
    gives = models.JSONField()
    takes = models.JSONField()
    consented = models.CharField(max_length=40, blank=True)  # a payment above their limit, by the proposer
    state = models.CharField(max_length=10, choices=State, default=State.OPEN)
    created_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"swap {self.pk}"


class Record(models.Model):
    """A PDF that a worker builds, good until the split's history next grows."""

    class State(models.TextChoices):
        WAITING = "waiting"
        BUILDING = "building"
        READY = "ready"
        FAILED = "failed"

    split = models.ForeignKey(Split, on_delete=models.CASCADE, related_name="records")
    # Whose pick-up list this is; nobody's for the whole record.
    member = models.ForeignKey(Member, null=True, blank=True, on_delete=models.CASCADE, related_name="+")
    language = models.CharField(max_length=16, blank=True)  # blank for English
    last_event = models.BigIntegerField()
    name = models.CharField(max_length=22, default=new_secret, unique=True)
    state = models.CharField(max_length=10, choices=State, default=State.WAITING)
    attempts = models.PositiveSmallIntegerField(default=0)
    touched_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return f"record {self.pk}"

    @property
    def path(self) -> Path:
        return folder_of(self.split_id) / "records" / f"{self.name}.pdf"

    @property
    def files(self) -> list[Path]:
        return [self.path]


@receiver(post_delete, sender=Photo)
@receiver(post_delete, sender=Record)
def _remove_files(instance: Photo | Record, **_: Any) -> None:
    for path in instance.files:
        transaction.on_commit(partial(path.unlink, missing_ok=True))


class Remark(models.Model):
    """Something that a member has said in the open: about the list, or against a result."""

    class Kind(models.TextChoices):
        MISSING = "missing"
        APPRAISAL = "appraisal"
        OBJECTION = "objection"

    split = models.ForeignKey(Split, on_delete=models.CASCADE, related_name="remarks")
    member = models.ForeignKey(Member, on_delete=models.CASCADE, related_name="remarks")
    kind = models.CharField(max_length=10, choices=Kind)
    text = models.TextField()
    about = models.CharField(max_length=220, blank=True)  # the thing, as it was called then
    run = models.ForeignKey(Run, null=True, blank=True, on_delete=models.CASCADE, related_name="objections")
    answer = models.TextField(blank=True)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.text
