"""Meetings as timetables write them: days, times, dates, weeks and rooms."""
