"""Rows and their constraints."""

from . import goods, hosting, money, seats
from .hosting import Heartbeat, Letter, Tally
from .imports import LastImport
from .item import Item, Rating
from .jobs import Job
from .member import Handover, Link, Member, Source, Visit
from .run import Entry, Revision, Run
from .split import Event, Split

__all__ = [
    "Entry",
    "Event",
    "Handover",
    "Heartbeat",
    "Item",
    "Job",
    "LastImport",
    "Letter",
    "Link",
    "Member",
    "Rating",
    "Revision",
    "Run",
    "Source",
    "Split",
    "Tally",
    "Visit",
    "goods",
    "hosting",
    "money",
    "seats",
]
