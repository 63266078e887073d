"""How a command says no."""

from __future__ import annotations


class CommandError(Exception):
    """Bad input: shown as one message, with exit status 2."""
