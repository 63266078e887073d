"""What the last import changed, so that it can be undone."""

from __future__ import annotations

from django.core.serializers.json import DjangoJSONEncoder
from django.db import models
from django.utils import timezone

from .split import Split


class LastImport(models.Model):
    split = models.OneToOneField(Split, on_delete=models.CASCADE, related_name="+")
    digest = models.CharField(max_length=64)  # of the plan, by which a second press of the button is known
    version = models.PositiveIntegerField()  # the split's, just afterwards
    at = models.DateTimeField(default=timezone.now)
    counts = models.JSONField()
    before = models.JSONField(encoder=DjangoJSONEncoder)  # may hold imported values, so an erasure deletes it

    def __str__(self) -> str:
        return f"import {self.pk}"
