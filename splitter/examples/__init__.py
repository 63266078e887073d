"""Made-up splits to try. Each module's `build()` makes one, closed, and returns the member to show."""

from __future__ import annotations

from importlib import import_module

from django.db import transaction

from splitter.core import keys

NAMES = ("flat", "estate", "courses", "choices")


@transaction.atomic
def make(name: str) -> str:
    """A fresh copy of an example. Returns a member's key."""
    member = import_module(f"{__name__}.{name}").build()
    return keys.issue(member.split, member)
