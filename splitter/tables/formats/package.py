"""The zipped XML in which XLSX and ODS come, a bounded piece at a time.

A parser that reports each tag takes several times as long as all of a CSV file. So the readers cut the text
at the tags of rows and cells, which is safe because `<` starts nothing else once comments and CDATA are gone.
No entity is ever defined or fetched.
"""

from __future__ import annotations

import codecs
import html
import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from decimal import Decimal

from splitter.tables.reading import TableError
from splitter.text import readers
from splitter.text.language import gettext

from .sheet import BLOATED, DAMAGED, LOCKED, Allowance

ZIP = b"PK\x03\x04"
MOST_PARTS = 20_000
PIECE = 2**18
LONGEST_PIECE = 2**23
LONGEST_TAG = 2**15
LARGEST_SMALL_PART = 16_000_000
_ROOT = re.compile(r"<([\w.-]+:)?([\w.-]+)")
_ASIDE = re.compile(r"<!--.*?(?:-->|(\Z))|<!\[CDATA\[(.*?)(?:\]\]>|(\Z))|<(!)", re.S)
_IN_TAG = re.compile(r"""(?:[^<>"']++|"[^<"]*+"|'[^<']*+')*+""")
_ATTRIBUTE = re.compile(r"""\s([^\s=]++)\s*+=\s*+(?:"([^"]*+)"|'([^']*+)')""")


class Package:
    def __init__(self, data: bytes, allowance: Allowance) -> None:
        self._allowance = allowance
        if data.count(b"PK\x01\x02") > MOST_PARTS:
            raise TableError(gettext(BLOATED))
        self._archive = zipfile.ZipFile(io.BytesIO(data))
        parts = self._archive.infolist()
        # zipfile stops at a part's stated size, so one that lies fails its checksum and costs no more.
        if sum(part.file_size for part in parts) > (most := allowance.limits.unzipped):
            raise TableError(
                gettext("Unzipped, the workbook is larger than %(most)s MB, which is the limit.")
                % {"most": readers.number(most / Decimal(10**6))}
            )
        self._parts = {part.filename.replace("\\", "/").lower(): part for part in parts}

    def __contains__(self, path: str) -> bool:
        return path.lower() in self._parts

    def size(self, path: str) -> int:
        return self._parts[path.lower()].file_size

    def start(self, path: str) -> bytes:
        with self._open(path) as part:
            return part.read(1000)

    def whole(self, path: str) -> str:
        """A part that lists sheets or styles."""
        if self.size(path) > LARGEST_SMALL_PART:
            raise TableError(gettext(BLOATED))
        return "".join(self.pieces(path, ""))

    def pieces(self, path: str, tag: str) -> Iterator[str]:
        """A part's XML, cut only before tags of this name.

        Tags lose the prefix of the root's, unless this one has a prefix itself.
        """
        with io.TextIOWrapper(self._open(path), _encoding(self.start(path)), newline="") as part:
            xml = part.read(PIECE)
            if not (root := _ROOT.search(xml)):
                raise TableError(gettext(DAMAGED))
            prefix = "" if ":" in tag else root[1] or ""
            while more := part.read(PIECE):
                if (cut := _last(xml, f"<{prefix}{tag}", anywhere=not tag)) > 0:
                    yield self._plain(xml[:cut], prefix)
                    xml = xml[cut:]
                if len(xml := xml + more) > LONGEST_PIECE:
                    raise TableError(gettext(BLOATED))
            if f"</{root[0][1:]}" not in xml and not xml.rstrip().endswith("/>"):
                raise TableError(gettext(DAMAGED))
            yield self._plain(xml, prefix)

    def elements(self, xml: str, name: str) -> Iterator[dict[str, str]]:
        """The attributes of each element of this name."""
        for tag in opening(name).finditer(xml):
            found = attributes(xml, tag.end())
            self._allowance.extras(1 + len(found) // 8)
            yield found

    def _open(self, path: str) -> zipfile.ZipExtFile:
        part = self._parts[path.lower()]
        if part.flag_bits & 1:
            raise TableError(gettext(LOCKED))
        if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):  # others unpack all at once
            raise TableError(gettext(DAMAGED))
        opened = self._archive.open(part)
        assert isinstance(opened, zipfile.ZipExtFile)
        return opened

    def _plain(self, xml: str, prefix: str) -> str:
        if "!" in xml:
            xml = _ASIDE.sub(self._without_aside, xml)
        return xml.replace(f"<{prefix}", "<").replace(f"</{prefix}", "</") if prefix else xml

    def _without_aside(self, aside: re.Match[str]) -> str:
        self._allowance.extras()
        if aside.lastindex not in (None, 2):  # one that never ends, or a definition of entities
            raise TableError(gettext(DAMAGED))
        return html.escape(aside[2] or "")


def _encoding(start: bytes) -> str:
    if start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    declared = re.match(rb"""<\?xml[^>]*encoding=["']((?:iso-8859|windows)-\d+)""", start, re.I)
    return declared[1].decode() if declared else "utf-8"


def _last(xml: str, tag: str, anywhere: bool) -> int:
    """Where the last such tag starts, and not one whose name merely starts alike."""
    return (
        xml.rfind(tag) if anywhere else max(xml.rfind(f"{tag} "), xml.rfind(f"{tag}>"), xml.rfind(f"{tag}/"))
    )


def opening(name: str) -> re.Pattern[str]:
    """The start of a tag, up to its attributes."""
    return re.compile(rf"<{name}(?=[\s/>])")


def attributes(xml: str, start: int = 0) -> dict[str, str]:
    """Those of the tag whose name ends at `start`."""
    tag = _IN_TAG.match(xml, start, start + LONGEST_TAG)
    if not tag or not xml.startswith(">", tag.end()):
        raise TableError(gettext(DAMAGED))
    return {name: unescape(double or single) for name, double, single in _ATTRIBUTE.findall(tag[0])}


def unescape(xml: str) -> str:
    return html.unescape(xml) if "&" in xml else xml


def unpacked_size(source: bytes) -> int:
    """What a zip file says that it holds, or the length of any other."""
    with suppress(Exception), zipfile.ZipFile(io.BytesIO(source)) as archive:  # its reader names the fault
        return sum(part.file_size for part in archive.infolist())
    return len(source)
