"""The data folder and the backup that each release left, and what their links must go on showing."""

import json
import shutil

from .programs import wait_for
from .site import ROOT, Site
from .visitor import Visitor

RELEASES = sorted(
    (ROOT / "tests/services/releases").glob("*.zip"), key=lambda path: [*map(int, path.stem.split("."))]
)


def unpacked(release, folder, **variables):
    shutil.unpack_archive(release, folder)
    return Site(folder / "data", **variables), json.loads((folder / "expected.json").read_text())


def shows(site, expected):
    visitor = Visitor(site)
    for path, words in expected["pages"].items():
        wait_for(lambda: words in visitor.get(path).text, f"{words!r} at {path}")  # noqa: B023
    visitor.connection.request("GET", expected["photo"])
    reply = visitor.connection.getresponse()
    assert (reply.status, reply.headers.get_content_maintype()) == (200, "image")
