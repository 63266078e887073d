"""Names as people type them."""

from __future__ import annotations

import unicodedata

from .language import gettext


def tidy(text: str) -> str:
    """One line, single spaces, composed accents and no control characters."""
    kept = (" " if unicodedata.category(c) == "Cc" or c in "\u200b\ufeff" else c for c in text)
    return unicodedata.normalize("NFC", " ".join("".join(kept).split()))


def name_key(name: str) -> str:
    """Names with the same key would look like the same name to the group."""
    return unicodedata.normalize("NFKC", tidy(name)).casefold()


def quoted(name: object) -> str:
    # Translators: the quotation marks of your language.
    return gettext("“%(name)s”") % {"name": name}
