"""Corrections to the clashes that a timetable implies."""
