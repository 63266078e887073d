"""Keeps links out of the logs: whoever reads a link can act as its owner."""

from __future__ import annotations

import logging
import re

# Any length, since a link that a mail program cut short still gives most of a key away.
_KEY_IN_PATH = re.compile(r"((?:/|%2F)[omig](?:/|%2F))[\w-]+", re.IGNORECASE)
_KEY_ALONE = re.compile(r"(?<![\w-])(?=[\w-]{0,21}[A-Z])(?=[\w-]{0,21}[a-z])[\w-]{22}(?![\w-])", re.ASCII)
_WORDS = re.compile(r"(?:[A-Z][a-z]{2,})+")  # such as an exception's name, which a key is not
_PASSWORD = re.compile(r"(://[^/\s:@]*:)[^/\s@]+@")


def redact(text: str) -> str:
    text = _KEY_IN_PATH.sub(r"\1[key]", text)
    text = _KEY_ALONE.sub(lambda found: found[0] if _WORDS.fullmatch(found[0]) else "[key]", text)
    return _PASSWORD.sub(r"\1[password]@", text)


class Redacted(logging.Formatter):
    """Works on the finished text, so that tracebacks are covered too."""

    def __init__(self) -> None:
        super().__init__("%(asctime)s %(levelname)s %(name)s: %(message)s")

    def format(self, record: logging.LogRecord) -> str:
        return redact(super().format(record))
