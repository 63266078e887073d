"""Every page and file that a link leads to, and the Latin words in them."""

import csv
import io
import re
from html.parser import HTMLParser
from urllib.parse import parse_qs, urljoin, urlsplit

import openpyxl
from pypdf import PdfReader

SPOKEN = ("alt", "title", "placeholder", "aria-label", "aria-valuetext", "label")
MEASURES = (
    "x",
    "y",
    "x1",
    "x2",
    "y1",
    "y2",
    "cx",
    "cy",
    "r",
    "width",
    "height",
    "min",
    "max",
    "step",
    "offset",
)
# The same in every language: names, formats, commands, currencies, time zones, addresses and fingerprints.
UNTRANSLATED = re.compile(
    r"\S*://\S+|\S+@\S+|\S*\.(?:json|csv|xlsx|ics|pdf)\b|evenhand verify"
    r"|[0-9a-f]{4}(?:-[0-9a-f]{4}){5}|\b(?=[a-f]*\d)[0-9a-f]{4,}\b"
    r"|\b(?:Evenhand|EF1|CSV|XLSX|PDF|JSON|Excel|UTC|USD|GBP|EUR|Europe/\w+)\b"
)


class Words(HTMLParser):
    """What a person sees or hears on a page, less whatever says which language it is in."""

    def __init__(self, html):
        super().__init__()
        self.texts, self.links, self.measures, self._skipped = [], [], [], None
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        given = {name: value or "" for name, value in attributes}
        if self._skipped:
            return
        if tag in ("script", "style", "code") or (
            tag != "html" and ("lang" in given or given.get("translate") == "no")
        ):
            self._skipped = tag
        self.texts += [
            value for name, value in given.items() if name in SPOKEN or name.startswith("data-say")
        ]
        self.measures += [f"{tag} {name}={given[name]}" for name in MEASURES if "," in given.get(name, "")]
        if tag == "a" and "href" in given:
            self.links.append(given["href"])

    def handle_endtag(self, tag):
        if tag == self._skipped:
            self._skipped = None

    def handle_data(self, text):
        if not self._skipped:
            self.texts.append(text)


def texts_of_file(response):
    kind, content = response["Content-Type"], response.getvalue()
    if "pdf" in kind:
        return [
            line for page in PdfReader(io.BytesIO(content)).pages for line in page.extract_text().splitlines()
        ]
    if "spreadsheet" in kind:
        book = openpyxl.load_workbook(io.BytesIO(content))
        cells = [cell for sheet in book for row in sheet.values for cell in row if isinstance(cell, str)]
        return book.sheetnames + cells
    if "csv" in kind:
        return [cell for row in csv.reader(io.StringIO(content.decode("utf-8-sig"))) for cell in row]
    if "calendar" in kind:
        return re.findall(
            r"^(?:SUMMARY|DESCRIPTION|X-WR-CALNAME):(.*)", content.decode().replace("\r\n ", ""), re.M
        )
    return content.decode().splitlines() if "text/plain" in kind else []


def crawl(client, start):
    """(address, text) from each route below the link at `start`, and from the public pages."""
    root = re.match(r"(?:/[om]/[^/]+)?/", start)[0]
    waiting, seen = [start], set()
    for address in waiting:
        parts = urlsplit(address)
        route = (re.sub(r"/\d+/", "/N/", parts.path), *sorted(parse_qs(parts.query)))
        is_public = not re.match(r"/[omig]/", address)
        if route in seen or parts.netloc or not (address.startswith(root) if root != "/" else is_public):
            continue
        seen.add(route)
        if "language" in route:
            continue
        response = client.get(address, follow=True)
        assert response.status_code == 200, address
        if "html" in response["Content-Type"]:
            page = Words(response.text)
            assert not page.measures, f"{address} has a decimal comma where a browser reads a number"
            waiting += [urljoin(address, link.partition("#")[0]) for link in page.links]
            texts = page.texts
        else:
            texts = texts_of_file(response)
        yield from ((address.replace(root, root[:3]), text) for text in texts)


def unmarked(texts, given=()):
    """Each text that has a Latin word besides those `given` by people, with where it was first found."""
    known = {word.casefold() for text in given for word in re.findall(r"[A-Za-z]+", text)}
    found = {}
    for address, text in texts:
        words = re.findall(r"[A-Za-z]{2,}", UNTRANSLATED.sub("", text))
        if any(word.casefold() not in known for word in words):
            found.setdefault(" ".join(text.split()), address)
    return [f"{address}: {text}" for text, address in found.items()]
