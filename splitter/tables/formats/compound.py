"""The container of an XLS workbook: a small file system of chained sectors ([MS-CFB])."""

from __future__ import annotations

import struct
from collections.abc import Sequence

SIGNATURE = b"\xd0\xcf\x11\xe0"
_END = 0xFFFFFFFA  # a sector's number from here on is a mark
_SMALL_SECTOR = 64
_STREAM = 2


class Compound:
    """Raises ValueError, LookupError or struct.error if the file is damaged."""

    def __init__(self, data: bytes) -> None:
        (shift,) = struct.unpack_from("<H", data, 30)
        if shift not in (9, 12):
            raise ValueError("no such sector size")
        self._size = 1 << shift
        self._body = data[self._size :]
        directory, _, self._least_large, self._small_table, _, more = struct.unpack_from("<6I", data, 48)
        self._next = self._read_table(_numbers(data[76:512]), more)
        entries = self._large(directory)
        self._root: int = struct.unpack_from("<I", entries, 116)[0]
        self.streams: dict[str, tuple[int, int]] = {}  # the first sector and the length, by lower-case name
        for name, length, kind, first, size in struct.iter_unpack("<64sHB49xII4x", entries):
            if kind == _STREAM:  # an embedded workbook's streams come after those of its host
                self.streams.setdefault(name[: length - 2].decode("utf-16-le").lower(), (first, size))

    def read(self, name: str) -> bytes:
        first, size = self.streams[name]
        if size >= self._least_large:
            stream = self._large(first)
        else:
            table = _numbers(self._large(self._small_table))
            stream = _chain(self._large(self._root), _SMALL_SECTOR, table, first)
        if len(stream) < size:
            raise ValueError("the stream is cut short")
        return stream[:size]

    def _read_table(self, sectors: list[int], more: int) -> list[int]:
        """The sector that follows each. The header lists where this table starts, and a chain the rest."""
        needed = len(self._body) // self._size // (self._size // 4) + 1
        while len(sectors) < needed and more < _END:
            *listed, more = _numbers(self._sector(more))
            sectors += listed
        return _numbers(b"".join(self._sector(sector) for sector in sectors[:needed] if sector < _END))

    def _sector(self, number: int) -> bytes:
        return self._body[number * self._size : (number + 1) * self._size]

    def _large(self, first: int) -> bytes:
        return _chain(self._body, self._size, self._next, first)


def _chain(body: bytes, size: int, following: Sequence[int], sector: int) -> bytes:
    sectors = []
    while sector < _END:
        sectors.append(body[sector * size : (sector + 1) * size])
        if len(sectors) > len(body) // size + 1:
            raise ValueError("the chain is a circle")
        sector = following[sector]
    return b"".join(sectors)


def _numbers(data: bytes) -> list[int]:
    return list(struct.unpack_from(f"<{len(data) // 4}I", data))
