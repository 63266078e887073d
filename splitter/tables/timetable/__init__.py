"""A timetable: sections, their seats and when they meet."""

from .headers import TIMETABLE
from .reader import read_timetable
from .when.cells import Unreadable
from .when.lines import read_typed

__all__ = ["TIMETABLE", "Unreadable", "read_timetable", "read_typed"]
