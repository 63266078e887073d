import io

import openpyxl

from splitter.tables import Options, parse_scale, read
from splitter.tables.output import as_data


def attempt(kind, source, scale="", **options):
    return read(kind, source, Options(scale=parse_scale(scale), **options))


def understood(kind, source, **options):
    reading = attempt(kind, source, **options)
    assert reading.settled, (reading.questions, reading.faults, source)
    return as_data(reading)


def refusal(kind, source, **options):
    reading = attempt(kind, source, **options)
    assert reading.faults, reading
    return reading.faults[0].text


def asked(kind, source, **options):
    return [question.option for question in attempt(kind, source, **options).questions]


def noted(data, text):
    return any(text in note for note in data["notes"])


def workbook(change=None, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    if change:
        change(book.worksheets[0])
    out = io.BytesIO()
    book.save(out)
    return out.getvalue()
