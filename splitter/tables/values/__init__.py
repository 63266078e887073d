"""A table of values: who values what, however a spreadsheet or a survey tool lays it out."""

from .reader import read_values

__all__ = ["read_values"]
