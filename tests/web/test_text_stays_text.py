"""Every name in each example becomes markup and a formula, and every page and download is then visited."""

import html
import io
import re
from urllib.parse import parse_qs, urljoin, urlsplit

import openpyxl
import pytest
from django.urls import resolve

from splitter import examples
from splitter.core import keys, lifecycle, solving
from splitter.models import Split

MARK = "=1+1\"'><mark-up>"
INLINE = re.compile(r"<[^>]*\s(style|on[a-z]+)=|<style|<script(?![^>]*\s(src|type=\"application/json\"))")


def mark_everything(split):
    def mark(rows, *fields):
        for row in rows:
            for field in fields:
                setattr(row, field, f"{MARK} {getattr(row, field)}")
            row.save()

    mark([split], "title")
    mark(split.members.all(), "name", "external_id")
    mark(split.items.all(), "name", "description", "location", "course")
    mark(split.events.all(), "who", "text")
    for run in split.runs.all():
        run.items = [item | {"name": f"{MARK} {item['name']}"} for item in run.items]
        mark([run], "label")
        mark(run.entries.all(), "name")


def crawl(client, homes):
    """One response for each route, and each set of query fields, that links lead to."""
    waiting, seen = list(homes), set()
    while waiting:
        url = waiting.pop()
        parts = urlsplit(url)
        kind = (resolve(parts.path).route, *sorted(parse_qs(parts.query)))
        if kind not in seen:
            seen.add(kind)
            response = client.get(url, follow=True)
            yield url, response
            if response["Content-Type"].startswith("text/html"):
                for link in re.findall(r'(?:href|src)="([^"#]+)', response.text):
                    if (target := urljoin(url, html.unescape(link))).startswith(tuple(homes)):
                        waiting.append(target)


def shows_the_mark(url, response):
    """Fails if the mark became more than text."""
    kind, body = response["Content-Type"], response.getvalue()
    assert response.status_code < 400, url
    if "html" in kind or "svg" in kind:
        assert b"<mark-up" not in body, url
        assert b'=1+1"' not in body, url
        assert not INLINE.search(body.decode()), url
    elif "csv" in kind:
        assert not re.search(r'(^|[,;])"?=', body.decode("utf-8-sig"), re.MULTILINE), url
    elif "spreadsheet" in kind:
        cells = [cell for sheet in openpyxl.load_workbook(io.BytesIO(body)) for row in sheet for cell in row]
        assert not [cell.value for cell in cells if cell.data_type == "f"], url
    return b"mark-up" in body


@pytest.mark.parametrize("name", examples.NAMES)
def test_no_name_becomes_markup_or_a_formula(client, db, name):
    member = examples.make(name)
    split = Split.objects.get()
    mark_everything(split)
    for run in split.runs.all():
        solving.solve_run(run.pk)
    split.refresh_from_db()
    assert split.published
    homes = [f"/m/{member}/", f"/o/{keys.issue(split)}/"]
    assert sum(shows_the_mark(*visit) for visit in crawl(client, homes)) >= 6
    lifecycle.reopen(split, "reopened.by_consent")
    assert sum(shows_the_mark(*visit) for visit in crawl(client, homes)) >= 6
