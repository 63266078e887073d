"""What a command prints. Its reader may stop early, as `head` does."""

from __future__ import annotations

import sys
from contextlib import suppress


def show(text: str) -> None:
    """Print, without control characters from names, whatever the terminal's encoding."""
    text = text.translate({code: " " for code in (*range(32), *range(127, 160)) if code != ord("\n")})
    encoding = sys.stdout.encoding or "utf-8"
    _print(text.encode(encoding, "replace").decode(encoding))


def show_json(text: str) -> None:
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(encoding="utf-8")  # JSON is UTF-8 whatever the terminal's locale
    _print(text)


def _print(text: str) -> None:
    with suppress(BrokenPipeError):
        print(text, flush=True)
