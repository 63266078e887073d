"""The two types that every seats method passes around."""

from __future__ import annotations

from typing import Any

from numpy.typing import NDArray

Array = NDArray[Any]
Bundle = tuple[int, ...]  # item indices, ascending
