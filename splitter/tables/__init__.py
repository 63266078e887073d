"""Reads people's own spreadsheets: bytes to cells to items, people, values or a timetable. No Django."""

from .reader import KINDS, read
from .reading import Item, Known, Limits, Options, Person, Question, Reading, TableError
from .scales import parse_scale
from .sections import Section

__all__ = [
    "KINDS",
    "Item",
    "Known",
    "Limits",
    "Options",
    "Person",
    "Question",
    "Reading",
    "Section",
    "TableError",
    "parse_scale",
    "read",
]
