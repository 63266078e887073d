"""Bytes to text. Only Unicode and Western European text are recognised; the rest is asked about."""

from __future__ import annotations

import codecs
import re

from splitter.tables.reading import Question, Reading, TableError, quote

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
LEGACY = {
    "cp1252": "Western European",
    "mac_roman": "Western European, old Mac",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp1255": "Hebrew",
    "cp1256": "Arabic",
    "cp1257": "Baltic",
    "cp874": "Thai",
    "cp932": "Japanese",
    "gb18030": "Simplified Chinese",
    "cp950": "Traditional Chinese",
    "cp949": "Korean",
}
_OTHER_FORMATS = {
    b"%PDF": "a PDF",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"GIF8": "a picture",
    b"{\\rtf": "a word processor's document",
    b"\x1f\x8b": "a compressed archive",
}
# What other code pages look like when taken for Windows-1252.
_NOT_WESTERN = re.compile(
    r"[À-ÿ]{3}|[a-z][À-ÖØ-ÞŠŽŒŸ]|[ƒˆ‡†‰˜¤¦¨¬¯¸ðþýÐÞÝ\ufffd]|[A-Za-z][¡¢£¥©§±³¹¼½¾¿‚„‹›][A-Za-zÀ-ÿ]"
    r"|[À-ÿ][¡-©«-º¼-¿€‚„‹›]|[a-z]{2}[³¹¿]|£[a-zà-ÿ]|[ìòùø][a-z]*[íáý]|[a-z]œ[cćlmnrw]|\bè[a-z]"
)


def decode(data: bytes, encoding: str, reading: Reading) -> str:
    for start, what in _OTHER_FORMATS.items():
        if data.startswith(start):
            raise TableError(f"This file is {what}. Save the table as XLSX or CSV.")
    text = _decode(data, encoding, reading)
    if len(re.findall("[\x00-\x08\x0e-\x19]", text[:4000])) > max(2, len(text[:4000]) // 50):
        raise TableError("This file is not text or a workbook. Save the table as XLSX or CSV.")
    if re.match(r"\s*<(?:!doctype|html|\?xml|table)", text[:200], re.I):
        raise TableError("This file is a web page or XML. Open it in a spreadsheet and save it as XLSX.")
    return text.removesuffix("\x1a")


def _decode(data: bytes, encoding: str, reading: Reading) -> str:
    encoding = encoding or next((name for mark, name in _MARKS if data.startswith(mark)), "")
    head = data[:2000]
    if not encoding and head.count(0) > len(head) / 5:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        return data.decode(encoding or "utf-8").removeprefix("\ufeff")
    except LookupError:
        raise TableError(f"{quote(encoding)} is not an encoding. Try utf-8 or cp1252.") from None
    except UnicodeError as error:
        start = getattr(error, "start", 0)
    line = data.count(b"\n", 0, start) + 1
    if encoding:
        raise TableError(f"Line {line} is not valid {encoding} text. Save the table as XLSX or UTF-8 CSV.")
    sample = data[data.rfind(b"\n", 0, start) + 1 :][:2000].splitlines()[0]
    western = data.decode("cp1252", "replace")
    if b"\x00" in head or not _NOT_WESTERN.search(western):
        shown = _excerpt(sample.decode("cp1252", "replace"))
        reading.note(f"The text was read as Western European (Windows-1252): line {line} says {shown}.")
        return western
    choices = [
        (name, f"{_excerpt(sample.decode(name, 'replace'))} ({language})")
        for name, language in LEGACY.items()
        if "\ufffd" not in data[:200_000].decode(name, "replace")[:-1]
    ]
    text = f"The file does not name its encoding, and line {line} is not UTF-8. Which of these reads rightly?"
    raise TableError(Question("encoding", text, choices))


def _excerpt(line: str) -> str:
    first = next((i for i, character in enumerate(line) if not character.isascii()), 0)
    return quote(line[max(0, first - 12) :], 30)
