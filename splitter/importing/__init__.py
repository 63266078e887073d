"""What a table would change in a split. Working that out stores nothing; `storing` does."""

from __future__ import annotations

from dataclasses import replace

from splitter import tables
from splitter.models import Split

from .choices import plan_choices
from .items import plan_items
from .people import plan_people
from .plan import Plan, Wishes
from .timetable import plan_timetable
from .values import plan_values

# Lower than the command line's, as a preview is made while the organiser waits.
LIMITS = tables.Limits(
    bytes=10_000_000, unzipped=80_000_000, rows=25_000, columns=2_100, cells=3_000_000, filled=1_000_000
)
_PLANNERS = {
    "items": plan_items,
    "people": plan_people,
    "values": plan_values,
    "timetable": plan_timetable,
    "choices": plan_choices,
}


def prepare(split: Split, table: str, source: bytes, options: tables.Options, wishes: Wishes) -> Plan:
    items, members = list(split.items.all()), list(split.members.all())
    known = tables.Known(
        [item.name for item in items], [m.name for m in members], "timetable" in split.kind.features
    )
    reading = tables.read(table, source, replace(options, known=known, limits=LIMITS))
    plan = Plan(split, reading, wishes, items, members)
    if reading.items or reading.people or reading.sections:
        _PLANNERS[table](plan)
        plan.check_size()
    return plan
