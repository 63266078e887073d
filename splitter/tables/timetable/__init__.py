"""A timetable: sections, their seats and when they meet."""

from .headers import TIMETABLE
from .reader import read_timetable

__all__ = ["TIMETABLE", "read_timetable"]
