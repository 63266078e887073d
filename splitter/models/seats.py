"""What only a course round has: corrections to clashes, what-ifs, and changes that await a revision."""

from __future__ import annotations

from django.db import models
from django.utils.translation import gettext as _

from splitter.models.item import Item
from splitter.models.member import Member
from splitter.models.run import Run
from splitter.text.readers import number


class ClashCorrection(models.Model):
    """The registrar's word on a pair of sections, which overrides what the timetable implies."""

    first = models.ForeignKey(Item, on_delete=models.CASCADE, related_name="+")
    second = models.ForeignKey(Item, on_delete=models.CASCADE, related_name="+")
    clashes = models.BooleanField()

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(fields=["first", "second"], name="one_correction_a_pair"),
            models.CheckConstraint(condition=models.Q(first__lt=models.F("second")), name="pair_in_order"),
        ]

    def __str__(self) -> str:
        return f"correction {self.pk}"


class WhatIf(models.Model):
    """A capacity that a trial run supposed, beside the real one at the time."""

    run = models.ForeignKey(Run, on_delete=models.CASCADE, related_name="what_ifs")
    item = models.ForeignKey(Item, null=True, on_delete=models.SET_NULL, related_name="+")
    name = models.CharField(max_length=200)
    real = models.PositiveIntegerField()
    seats = models.PositiveIntegerField()

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        facts = {"name": self.name, "old": number(self.real), "new": number(self.seats)}
        return _("“%(name)s” from %(old)s to %(new)s seats") % facts


class Amendment(models.Model):
    """New fields for a section or a student. They count once the revision that follows `run` is published."""

    run = models.ForeignKey(Run, on_delete=models.CASCADE, related_name="amendments")
    item = models.ForeignKey(Item, null=True, blank=True, on_delete=models.CASCADE, related_name="+")
    member = models.ForeignKey(Member, null=True, blank=True, on_delete=models.CASCADE, related_name="+")
    fields = models.JSONField()

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"amendment {self.pk}"
