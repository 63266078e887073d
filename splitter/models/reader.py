"""Someone to whom we write: a member, or the organiser of a split."""

from __future__ import annotations

from django.db import models


class Reader(models.Model):
    language = models.CharField(max_length=16, blank=True)  # such as "de-CH": that of their mail
    chose_language = models.BooleanField(default=False)  # and so of their pages, in any browser

    class Meta:
        abstract = True
