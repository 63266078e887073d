"""The boxes at the head of a HEIC file, as far as they say what decoding it will cost.

A camera stores a large picture as a grid of tiles, of which libheif makes several whole copies. Its Python
binding cannot ask for one tile, so `tiles_apart` rewrites the head to list each as a picture of its own.
"""

import struct
from collections.abc import Iterator

MOST_BOXES = 5000  # side by side; libheif allows 1,000 items


class Head:
    """Raises `LookupError` or `struct.error` for a file that is damaged."""

    def __init__(self, data: bytes) -> None:
        self.data = data
        start, end = self._children(0, len(data))[b"meta"]
        self.boxes = self._children(start + 4, end)
        self.primary = self._number(*self._primary_field())

    def properties(self) -> list[tuple[bytes, bytes]]:
        """The kind and first bytes of each property of the main picture, in the order in which they apply."""
        parts = self._children(*self.boxes[b"iprp"])
        known = [(kind, self.data[at : min(end, at + 16)]) for kind, at, end in self._walk(*parts[b"ipco"])]
        at = parts[b"ipma"][0]
        id_size, index_size = 4 if self.data[at] else 2, 1 + (self.data[at + 3] & 1)
        entries, at = self._number(at + 4, 4), at + 8
        for _ in range(min(entries, MOST_BOXES)):
            item, count = self._number(at, id_size), self.data[at + id_size]
            at += id_size + 1
            if item == self.primary:
                essential = 1 << (8 * index_size - 1)
                indices = [number % essential for number in self._numbers(at, index_size, count)]
                return [known[index - 1] for index in indices if index]
            at += count * index_size
        return []

    def tiles(self) -> list[int]:
        """The main picture's tiles, row by row. None unless it is a grid that lists them in that order."""
        items = {item: kind for item, kind, _ in self._items()}
        if items.get(self.primary) != b"grid":
            return []
        start, end = self.boxes[b"iref"]
        size = 4 if self.data[start] else 2
        for kind, at, _ in self._walk(start + 4, end):
            if kind == b"dimg" and self._number(at, size) == self.primary:
                tiles = self._numbers(at + size + 2, size, self._number(at + size, 2))
                wanted = set(tiles)
                listed = [item for item in items if item in wanted and items[item] == b"hvc1"]
                return tiles if tiles == listed == sorted(listed) else []
        return []

    def tiles_apart(self) -> bytes:
        """The file with its tiles shown and all else hidden."""
        data, tiles = bytearray(self.data), self.tiles()
        shown = set(tiles)
        for item, _, flags in self._items():
            data[flags] = item not in shown
        at, size = self._primary_field()
        data[at : at + size] = tiles[0].to_bytes(size)
        return bytes(data)

    def _items(self) -> Iterator[tuple[int, bytes, int]]:
        """Each item's number, its kind, and the place of the flag that hides it."""
        start, end = self.boxes[b"iinf"]
        for _, at, _ in self._walk(start + (8 if self.data[start] else 6), end):
            size = 4 if self.data[at] > 2 else 2
            yield self._number(at + 4, size), self.data[at + size + 6 : at + size + 10], at + 3

    def _primary_field(self) -> tuple[int, int]:
        at = self.boxes[b"pitm"][0]
        return at + 4, 4 if self.data[at] else 2

    def _number(self, at: int, size: int) -> int:
        return int.from_bytes(self.data[at : at + size])

    def _numbers(self, at: int, size: int, count: int) -> list[int]:
        return [self._number(at + size * index, size) for index in range(count)]

    def _children(self, start: int, end: int) -> dict[bytes, tuple[int, int]]:
        return {kind: (at, stop) for kind, at, stop in self._walk(start, end)}

    def _walk(self, at: int, end: int) -> Iterator[tuple[bytes, int, int]]:
        """Each box's kind, and where its content starts and ends."""
        for _ in range(MOST_BOXES):
            if at + 8 > end:
                return
            size, kind = struct.unpack_from(">I4s", self.data, at)
            content = at + (16 if size == 1 else 8)
            size = self._number(at + 8, 8) if size == 1 else size or end - at
            at = min(end, max(content, at + size))
            yield kind, content, at
