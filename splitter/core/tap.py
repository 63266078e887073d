"""The ordinary save, one tap on one item, as a single statement.

On a registration day everyone taps at once. Through the ORM each tap holds the split's lock across
several queries; here the database checks the conditions, writes and lets go without returning to Python.
"""

from __future__ import annotations

from decimal import Decimal

from django.db import connection
from django.utils import timezone

from splitter.models import Member, Source, Split

STATEMENT = """
    INSERT INTO splitter_rating (member_id, item_id, item_version, value, at)
    SELECT member.id, item.id, item.version, %s, %s
    FROM splitter_split split, splitter_member member, splitter_item item
    WHERE split.id = %s AND split.state = %s
        AND member.id = %s AND member.split_id = split.id AND member.invitation = %s AND member.source = %s
        AND NOT member.withdrawn AND (member.rerated OR NOT split.was_reopened)
        AND item.id = %s AND item.split_id = split.id AND item.version = %s
    {lock}
    ON CONFLICT (member_id, item_id)
    DO UPDATE SET item_version = excluded.item_version, value = excluded.value, at = excluded.at
"""
# PostgreSQL waits for whoever holds the split, and then tests the conditions again on each locked row.
# SQLite has one writer at a time.
LOCK = "FOR NO KEY UPDATE OF split FOR SHARE OF member, item"


def save(member: Member, item_id: int, item_version: int, value: Decimal) -> bool:
    """Store the rating if nothing is unusual. False leaves it to `ratings.rate`, which knows every case."""
    now = connection.ops.adapt_datetimefield_value(timezone.now())
    where = (member.split_id, Split.State.COLLECTING.value, member.pk, member.invitation, Source.OWN.value)
    with connection.cursor() as cursor:
        cursor.execute(
            STATEMENT.format(lock=LOCK if connection.features.has_select_for_update else ""),
            (value, now, *where, item_id, item_version),
        )
        return cursor.rowcount == 1
