"""The look-ups that every private request begins with. Building a query costs twice what running it does."""

from __future__ import annotations

from itertools import islice
from typing import Any

from django.db import DEFAULT_DB_ALIAS, connection, models

from splitter.models import Link, Member, Split
from splitter.models.member import digest


def _in_order(model: type[models.Model], *names: str) -> list[str]:
    return [field.attname for field in model._meta.concrete_fields if field.attname in ("id", *names)]


# What the autosave needs. Any other column loads when it is asked for.
_LIGHT: dict[type[models.Model], list[str]] = {
    Link: _in_order(Link, "split_id", "member_id", "ended", "was_handed_on", "name", "is_read_only"),
    Split: _in_order(Split, "time_zone", "preset", "money", "has_groups"),
    Member: _in_order(Member, "split_id", "invitation", "unit", "is_held", "language", "chose_language"),
}
_LIGHT_LINK = f"""
    SELECT {", ".join(f"{model._meta.db_table}.{name}" for model, names in _LIGHT.items() for name in names)}
    FROM splitter_link
    JOIN splitter_split ON splitter_split.id = splitter_link.split_id
    JOIN splitter_member ON splitter_member.id = splitter_link.member_id
    WHERE digest = %s
"""
_VISITS = "SELECT browser, is_browser, others_accepted FROM splitter_visit WHERE member_id = %s"


def link(key: str) -> Link | None:
    return next(iter(Link.objects.select_related("split", "member").filter(digest=digest(key))), None)


def link_lightly(key: str) -> Link | None:
    rows = _rows(_LIGHT_LINK, digest(key))
    if not rows:  # no member's, or that of one who was removed
        return link(key)
    cells = iter(rows[0])
    parts: list[Any] = [
        model.from_db(DEFAULT_DB_ALIAS, names, list(islice(cells, len(names))))
        for model, names in _LIGHT.items()
    ]
    found = parts[0]
    found.split, found.member = parts[1:]
    return found


def visits(member: Member) -> dict[str, tuple[bool, int]]:
    """By the browser's hash: whether it is a real one, and how many others it has accepted."""
    return {browser: (bool(is_real), accepted) for browser, is_real, accepted in _rows(_VISITS, member.pk)}


def _rows(query: str, value: str | int) -> list[tuple[Any, ...]]:
    with connection.cursor() as cursor:
        cursor.execute(query, [value])
        return cursor.fetchall()
