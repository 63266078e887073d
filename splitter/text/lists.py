"""Lists in words."""

from __future__ import annotations

import re
from collections.abc import Iterable

from . import language, readers
from .language import gettext as _
from .language import ngettext


def listing(names: Iterable[object], most: int = 6) -> str:
    """'A, B and C', or 'A, B and 40 more' past `most`."""
    words = [str(name) for name in names]
    if len(words) > most:
        rest = len(words) - most + 1
        words[most - 1 :] = [
            ngettext("%(count)s more", "%(count)s more", rest) % {"count": readers.number(rest)}
        ]
    # Translators: the end of a list. Spanish changes its “y” to “e” where that is due.
    return _joined(words, _("%(others)s and %(last)s"))


def alternatives(names: Iterable[object]) -> str:
    """'A, B or C'."""
    # Translators: the end of a list. Spanish changes its “o” to “u” where that is due.
    return _joined([str(name) for name in names], _("%(others)s or %(last)s"))


def _joined(words: list[str], end: str) -> str:
    if len(words) < 2:
        return "".join(words)
    if language.current() == "es":
        if re.match(r"(?i)\W*(?:[ií]|h[ií](?![aeo]))", words[-1]):
            end = end.replace(" y ", " e ")
        elif re.match(r"(?i)\W*(?:h?[oó]|8|11\b)", words[-1]):
            end = end.replace(" o ", " u ")
    comma = "; " if any(", " in word for word in words) else ", "  # “Chair, oak” is one thing
    return end % {"others": comma.join(words[:-1]), "last": words[-1]}
