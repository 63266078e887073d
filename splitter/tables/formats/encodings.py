"""Bytes to text. Only Unicode and Western European text are recognised; the rest is asked about."""

from __future__ import annotations

import codecs
import re

from splitter.tables.reading import Question, Reading, TableError, quote
from splitter.text.language import gettext, gettext_noop

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
LEGACY = {
    "cp1252": gettext_noop("Western European"),
    "mac_roman": gettext_noop("Western European, old Mac"),
    "cp1250": gettext_noop("Central European"),
    "cp1251": gettext_noop("Cyrillic"),
    "cp1253": gettext_noop("Greek"),
    "cp1254": gettext_noop("Turkish"),
    "cp1255": gettext_noop("Hebrew"),
    "cp1256": gettext_noop("Arabic"),
    "cp1257": gettext_noop("Baltic"),
    "cp874": gettext_noop("Thai"),
    "cp932": gettext_noop("Japanese"),
    "gb18030": gettext_noop("Simplified Chinese"),
    "cp950": gettext_noop("Traditional Chinese"),
    "cp949": gettext_noop("Korean"),
}
_PICTURE = gettext_noop("This file is a picture. Save the table as XLSX or CSV.")
_OTHER_FORMATS = {
    b"%PDF": gettext_noop("This file is a PDF. Save the table as XLSX or CSV."),
    b"\x89PNG": _PICTURE,
    b"\xff\xd8\xff": _PICTURE,
    b"GIF8": _PICTURE,
    b"{\\rtf": gettext_noop("This file is a word processor's document. Save the table as XLSX or CSV."),
    b"\x1f\x8b": gettext_noop("This file is a compressed archive. Save the table as XLSX or CSV."),
}
# What other code pages look like when taken for Windows-1252.
_NOT_WESTERN = re.compile(
    r"[À-ÿ]{3}|[a-z][À-ÖØ-ÞŠŽŒŸ]|[ƒˆ‡†‰˜¤¦¨¬¯¸ðþýÐÞÝ\ufffd]|[A-Za-z][¡¢£¥©§±³¹¼½¾¿‚„‹›][A-Za-zÀ-ÿ]"
    r"|[À-ÿ][¡-©«-º¼-¿€‚„‹›]|[a-z]{2}[³¹¿]|£[a-zà-ÿ]|[ìòùø][a-z]*[íáý]|[a-z]œ[cćlmnrw]|\bè[a-z]"
)


def decode(data: bytes, encoding: str, reading: Reading) -> str:
    for start, refusal in _OTHER_FORMATS.items():
        if data.startswith(start):
            raise TableError(gettext(refusal))
    text = _decode(data, encoding, reading)
    if len(re.findall("[\x00-\x08\x0e-\x19]", text[:4000])) > max(2, len(text[:4000]) // 50):
        raise TableError(gettext("This file is not text or a workbook. Save the table as XLSX or CSV."))
    if re.match(r"\s*<(?:!doctype|html|\?xml|table)", text[:200], re.I):
        raise TableError(
            gettext("This file is a web page or XML. Open it in a spreadsheet and save it as XLSX.")
        )
    return text.removesuffix("\x1a")


def _decode(data: bytes, encoding: str, reading: Reading) -> str:
    encoding = encoding or next((name for mark, name in _MARKS if data.startswith(mark)), "")
    head = data[:2000]
    if not encoding and head.count(0) > len(head) / 5:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        return data.decode(encoding or "utf-8").removeprefix("\ufeff")
    except LookupError:
        raise TableError(
            gettext("%(encoding)s is not an encoding. Try utf-8 or cp1252.") % {"encoding": quote(encoding)}
        ) from None
    except UnicodeError as error:
        start = getattr(error, "start", 0)
    line = data.count(b"\n", 0, start) + 1
    if encoding:
        raise TableError(
            gettext("Line %(line)s is not valid %(encoding)s text. Save the table as XLSX or UTF-8 CSV.")
            % {"line": line, "encoding": encoding}
        )
    sample = data[data.rfind(b"\n", 0, start) + 1 :][:2000].splitlines()[0]
    western = data.decode("cp1252", "replace")
    if b"\x00" in head or not _NOT_WESTERN.search(western):
        shown = _excerpt(sample.decode("cp1252", "replace"))
        reading.note(
            gettext("The text was read as Western European (Windows-1252): line %(line)s says %(text)s.")
            % {"line": line, "text": shown}
        )
        return western
    choices = [
        (name, f"{_excerpt(sample.decode(name, 'replace'))} ({gettext(language)})")
        for name, language in LEGACY.items()
        if "\ufffd" not in data[:200_000].decode(name, "replace")[:-1]
    ]
    text = gettext(
        "The file does not name its encoding, and line %(line)s is not UTF-8. Which of these reads rightly?"
    ) % {"line": line}
    raise TableError(Question("encoding", text, choices))


def _excerpt(line: str) -> str:
    first = next((i for i, character in enumerate(line) if not character.isascii()), 0)
    return quote(line[max(0, first - 12) :], 30)
