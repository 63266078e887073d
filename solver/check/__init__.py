"""The checker. It imports no method, and sets both words of every result."""

from .words import assess, confirm

__all__ = ["assess", "confirm"]
