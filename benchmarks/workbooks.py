"""Workbooks written as the usual programs write them, and ones that are small zipped and huge inside."""

from __future__ import annotations

import io
import struct
import zipfile
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import chain, groupby, repeat

from openpyxl.utils import get_column_letter

from splitter.tables import Limits

Rows = Sequence[Sequence[str | float | None]]
Text = str | Iterable[str]

_LINKS = "".join(
    f'<Relationship Id="{kind}" Target="{kind}.xml" '
    f'Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/{kind}"/>'
    for kind in ("worksheet", "styles", "sharedStrings")
)
SHEET = '<sheet name="A" sheetId="1" r:id="worksheet"/>'
ONE = '<table:table-cell office:value-type="float" office:value="1"/>'


def zipped(parts: Mapping[str, Text], method: int = zipfile.ZIP_DEFLATED) -> bytes:
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", method) as archive:
        for path, text in parts.items():
            with archive.open(path, "w") as part:
                for piece in [text] if isinstance(text, str) else text:
                    part.write(piece.encode())
    return out.getvalue()


def _between(start: str, text: Text, end: str) -> Iterator[str]:
    return chain([start], [text] if isinstance(text, str) else text, [end])


def xlsx_of(
    rows: Text = "", strings: Text = "", styles: Text = "", sheets: Text = SHEET, after: Text = ""
) -> bytes:
    """From the XML inside each part."""
    data = _between("<worksheet><sheetData>", rows, "</sheetData>")
    return zipped(
        {
            "xl/workbook.xml": _between("<workbook><sheets>", sheets, "</sheets></workbook>"),
            "xl/_rels/workbook.xml.rels": f"<Relationships>{_LINKS}</Relationships>",
            "xl/worksheet.xml": chain(data, _between("", after, "</worksheet>")),
            "xl/sharedStrings.xml": _between("<sst>", strings, "</sst>"),
            "xl/styles.xml": _between("<styleSheet><cellXfs>", styles, "</cellXfs></styleSheet>"),
        }
    )


def ods_of(rows: Text = "", before: Text = "") -> bytes:
    start = _between("<office:document-content>", before, '<table:table table:name="A">')
    content = chain(start, _between("", rows, "</table:table></office:document-content>"))
    return zipped({"mimetype": "application/vnd.oasis.opendocument.spreadsheet", "content.xml": content})


def record(kind: int, body: bytes = b"") -> bytes:
    return struct.pack("<HH", kind, len(body)) + body


def xls_of(records: bytes, book: bytes = b"") -> bytes:
    """From the records of its one sheet, and any more of the workbook's."""
    start, end = record(0x809, b"\0\6" + bytes(14)), record(0xA)
    head = start + book + record(0xE0, bytes(20))
    head += record(0x85, struct.pack("<I", len(head) + 17) + b"\0\0\1\0A") + end
    stream = head + start + records + end
    count = len(stream) // 4096 + 1
    tables = count // 1023 + 1
    last, free = 0xFFFFFFFE, 0xFFFFFFFF
    header = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + struct.pack("<16x5H6xI", 62, 4, 0xFFFE, 12, 6, 1)
    header += struct.pack("<7I", tables, count, 0, 4096, last, 0, last) + bytes(4)
    header += struct.pack("<109I", *range(count + 1, count + 1 + tables), *[free] * (109 - tables))
    entries = b"".join(
        struct.pack("<64sHBB3I36xIQ", name.encode("utf-16-le"), 2 * len(name) + 2, kind, 1, free, free, *rest)
        for name, kind, *rest in [("Root Entry", 5, 1, last, 0), ("Workbook", 2, free, 0, count * 4096)]
    )
    following = struct.pack(f"<{count + 1 + tables}I", *range(1, count), last, last, *[last - 1] * tables)
    sectors = [header.ljust(4096, b"\0"), stream.ljust(count * 4096, b"\0"), entries.ljust(4096, b"\0")]
    return b"".join(sectors) + following.ljust(tables * 4096, b"\xff")


def xlsx(rows: Rows) -> bytes:
    strings: dict[str, int] = {}

    def cell(address: str, value: str | float) -> str:
        if isinstance(value, str):
            return f'<c r="{address}" s="0" t="s"><v>{strings.setdefault(value, len(strings))}</v></c>'
        return f'<c r="{address}" s="0" t="n"><v>{value}</v></c>'

    xml = [
        f'<row r="{number}">'
        + "".join(cell(f"{get_column_letter(j)}{number}", v) for j, v in enumerate(row, 1) if v is not None)
        + "</row>"
        for number, row in enumerate(rows, 1)
    ]
    return xlsx_of(xml, [f"<si><t>{text}</t></si>" for text in strings])


def ods(rows: Rows) -> bytes:
    def cell(value: str | float | None, times: int) -> str:
        tag = "<table:table-cell" + (f' table:number-columns-repeated="{times}"' if times > 1 else "")
        if value is None:
            return f"{tag}/>"
        kind, stored = ("string", "") if isinstance(value, str) else ("float", f' office:value="{value}"')
        tag += f' office:value-type="{kind}"{stored} calcext:value-type="{kind}"'
        return f"{tag}><text:p>{value}</text:p></table:table-cell>"

    return ods_of(
        '<table:table-row table:style-name="ro1">'
        + "".join(cell(value, len(list(run))) for value, run in groupby(row))
        + "</table:table-row>"
        for row in rows
    )


def xls(rows: Rows) -> bytes:
    return xls_of(xls_records(rows))


def xls_records(rows: Rows) -> bytes:
    def records(i: int, row: Sequence[str | float | None]) -> Iterator[bytes]:
        for kind, group in groupby(enumerate(row), lambda cell: type(cell[1])):
            run = list(group)
            if kind is int:
                numbers = b"".join(struct.pack("<Hi", 0, int(value or 0) * 4 + 2) for _, value in run)
                yield record(0xBD, struct.pack("<HH", i, run[0][0]) + numbers + struct.pack("<H", run[-1][0]))
            for j, value in run:
                if isinstance(value, float):
                    yield record(0x203, struct.pack("<3Hd", i, j, 0, value))
                elif isinstance(value, str):
                    yield record(0x204, struct.pack("<4HB", i, j, 0, len(value), 0) + value.encode("latin-1"))

    return b"".join(chain.from_iterable(records(i, row) for i, row in enumerate(rows)))


def _lying(data: bytes) -> bytes:
    """With every part said to be 100 kB long at most."""
    first, *entries = data.split(b"PK\x01\x02")
    sizes = [struct.pack("<I", min(100_000, *struct.unpack_from("<I", entry, 20))) for entry in entries]
    return b"PK\x01\x02".join(
        [first, *(e[:20] + size + e[24:] for e, size in zip(entries, sizes, strict=True))]
    )


def swollen(limits: Limits) -> dict[str, Callable[[], bytes]]:
    """Ways to be huge. All but the first stay under the limit on a workbook's unzipped size."""

    def many(xml: str, size: float = 0.95 * limits.unzipped) -> Iterator[str]:
        block = xml * (100_000 // len(xml) + 1)
        return repeat(block, int(size) // len(block))

    def row(cells: str, times: int = 1) -> str:
        return f'<table:table-row table:number-rows-repeated="{times}">{cells}</table:table-row>'

    def repeated(cell: str, times: int) -> str:
        return cell.replace("-cell", f'-cell table:number-columns-repeated="{times}"', 1)

    def words(xml: str) -> str:
        return f'<table:table-cell office:value-type="string"><text:p>{xml}</text:p></table:table-cell>'

    small, number, shared = min(15e6, 0.95 * limits.unzipped), "<c><v>1</v></c>", '<c t="s"><v>0</v></c>'
    entities = "".join(f'<!ENTITY e{i + 1} "{f"&e{i};" * 10}">' for i in range(9))
    return {
        "XLSX: too large unzipped": lambda: xlsx_of(many(" ", 1.1 * limits.unzipped)),
        "XLSX: false sizes in the zip": lambda: _lying(xlsx_of(many(" ", 2 * limits.unzipped))),
        "XLSX: very many parts": lambda: zipped({str(i): "" for i in range(25_000)}),
        "XLSX: filled cells": lambda: xlsx_of(many(f"<row>{number * 200}</row>")),
        "XLSX: empty cells": lambda: xlsx_of(many(f"<row>{'<c/>' * 2000}{number}</row>")),
        "XLSX: empty rows": lambda: xlsx_of(many("<row/>")),
        "XLSX: one row": lambda: xlsx_of(_between("<row>", many(number), "</row>")),
        "XLSX: a far cell": lambda: xlsx_of('<row r="1048576"><c r="XFD1048576"><v>1</v></c></row>'),
        "XLSX: merges": lambda: xlsx_of(after=many('<row/><mergeCell ref="A1:A1048576"/>')),
        "XLSX: comments": lambda: xlsx_of(many("<row/>" + "<!---->" * 100)),
        "XLSX: shared strings": lambda: xlsx_of(strings=many("<si><t>a</t></si>")),
        "XLSX: empty shared strings": lambda: xlsx_of(strings=many("<si/>", limits.unzipped / 4.1)),
        "XLSX: one long string, often": lambda: xlsx_of(
            f"<row>{shared * 200}</row>" * 200, f"<si><t>{'a' * 32_000}</t></si>"
        ),
        "XLSX: styles": lambda: xlsx_of(styles=many("<xf/>", small)),
        "XLSX: more styles": lambda: xlsx_of(styles=many("<xf/>")),
        "XLSX: sheets": lambda: xlsx_of(sheets=many(SHEET, small)),
        "XLSX: entities": lambda: xlsx_of(sheets=f'<!DOCTYPE a [<!ENTITY e0 "a">{entities}]>{SHEET}&e9;'),
        "ODS: repeated rows": lambda: ods_of(row(ONE, 10**9)),
        "ODS: repeated columns": lambda: ods_of(row(repeated(ONE, 10**9))),
        "ODS: both repeated": lambda: ods_of(row(repeated(ONE, limits.columns), limits.rows)),
        "ODS: a far cell": lambda: ods_of(row("", 10**9) + row(ONE)),
        "ODS: filled cells": lambda: ods_of(many(row(repeated(ONE, 2) * 100))),
        "ODS: empty cells": lambda: ods_of(many(row("<table:table-cell/>" * 2000))),
        "ODS: empty rows": lambda: ods_of(many("<table:table-row/>")),
        "ODS: one long text, repeated": lambda: ods_of(row(repeated(words("a" * 32_000), 200), 200)),
        "ODS: tags in a cell": lambda: ods_of(row(words("<text:s/>" * 500_000))),
        "ODS: styles": lambda: ods_of(before=many('<style:style style:name="a"/>')),
        "ODS: sheets": lambda: ods_of(before=many('<table:table table:name="A"><table:table-row/>')),
        "XLS: a far cell": lambda: xls_of(record(0x203, struct.pack("<3Hd", 65535, 65535, 0, 1))),
        "XLS: empty records": lambda: xls_of(record(0) * (limits.bytes // 5)),
        "XLS: empty strings": lambda: xls_of(
            b"", record(0xFC, bytes(8)) + record(0x3C, bytes(8190)) * (limits.bytes // 9000)
        ),
    }
