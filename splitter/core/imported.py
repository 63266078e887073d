"""Values that the organiser gives for others. Each function is one step of a `Hold`."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from decimal import Decimal

from django.db import connection
from django.utils import timezone
from django.utils.translation import gettext as _

from splitter.models import Source, Split

from . import history, letters, lifecycle
from .errors import Refused

Row = tuple[int, int, int, Decimal | str]  # a member's id, an item's id and version, and a value

# The ORM would spend 40 seconds on a million rows.
STATEMENT = """
    INSERT INTO splitter_rating (member_id, item_id, item_version, value, at) VALUES {rows}
    ON CONFLICT (member_id, item_id)
    DO UPDATE SET item_version = excluded.item_version, value = excluded.value, at = excluded.at
"""
ROWS_AT_ONCE = 190  # under the 999 parameters of the oldest SQLite


def hold(split: Split, ids: Collection[int]) -> None:
    """She may not overwrite what someone gave or confirmed."""
    if split.members.with_own_word().filter(pk__in=ids).exists():
        raise Refused(_("Someone began to rate just now, so nothing was imported. Please look again."))
    split.members.filter(pk__in=ids).update(is_held=True, source=Source.IMPORTED)


def write(rows: Sequence[Row]) -> None:
    now = connection.ops.adapt_datetimefield_value(timezone.now())
    with connection.cursor() as cursor:
        for start in range(0, len(rows), ROWS_AT_ONCE):
            some = rows[start : start + ROWS_AT_ONCE]
            statement = STATEMENT.format(rows=", ".join(["(%s, %s, %s, %s, %s)"] * len(some)))
            cursor.execute(statement, [cell for *ids, value in some for cell in (*ids, str(value), now)])


def count_as_finished(split: Split, ids: Collection[int]) -> None:
    split.members.filter(pk__in=ids).update(
        was_imported=True, finished_at=timezone.now(), asked_again=False, asked_at=None, exact=True
    )
    lifecycle.ask_those_behind(split, ids)


def announce(split: Split) -> None:
    held = split.members.filter(is_held=True)
    history.record_each(split, "values.imported", list(held.values_list("name", flat=True)))
    letters.tell(split, held.exclude(claimed_at=None), "news.imported")
