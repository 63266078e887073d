"""Lists and counts in words."""

from __future__ import annotations

from collections.abc import Iterable


def listing(names: Iterable[object], most: int = 6) -> str:
    """'A, B and C', or 'A, B and 40 more' past `most`."""
    words = [str(name) for name in names]
    if len(words) > most:
        words = [*words[: most - 1], f"{len(words) - most + 1:,} more"]
    comma = "; " if any(", " in word for word in words) else ", "  # “Chair, oak” is one thing
    return " and ".join(filter(None, [comma.join(words[:-1]), *words[-1:]]))


def count(number: int, one: str, many: str = "") -> str:
    return f"{number:,} {one if number == 1 else many or one + 's'}"
