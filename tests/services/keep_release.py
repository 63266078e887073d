"""`python -m tests.services.keep_release`: keep a data folder and a backup written by this version.

Run it once for each release. Every later version must open what it wrote, so never rewrite a released one.
"""

import json
import re
import shutil
import tempfile
import tomllib
from pathlib import Path

from tests.support.programs import wait_for
from tests.support.site import ROOT, Site
from tests.support.visitor import Visitor

# Each example, and what its result says.
RESULTS = {"choices": "Your place</p>"} | dict.fromkeys(["courses", "flat", "estate"], "You receive")


def fill(site):
    """Use the site, and return what its links must go on showing."""
    visitor, pages = Visitor(site), {}
    homes = {name: visitor.post("/examples/", example=name).headers["Location"] for name in RESULTS}
    for name, home in homes.items():
        wait_for(lambda: RESULTS[name] in visitor.get(home).text, "a result")  # noqa: B023
        pages[home] = RESULTS[name]
    visitor.post(f"{homes['flat']}language/", language="de")
    pages[f"{homes['flat']}download/my-data.json"] = '"language": "de"'
    photo = re.search(r'/m/[\w-]+/photos/[^"]+', visitor.get(f"{homes['estate']}things/").text)[0]
    bidding = site.call(
        "described_split", values=[[100, 3, 1], [100, 1, 3]], title="Bidding", auto_close=True, money="big"
    )
    pages[bidder := f"/m/{bidding['members'][0]}/round/"] = "Your bid"
    wait_for(lambda: pages[bidder] in visitor.get(bidder).text, "a round of bids")
    site.stop()
    site.rows("UPDATE splitter_split SET bids_due = '2999-01-01 00:00:00' WHERE bids_due IS NOT NULL")

    rating = site.call("described_split", title="Still rating", finished=False)
    pages[f"/o/{rating['organiser']}/"] = "Still rating"
    pages[f"/m/{rating['members'][0]}/"] = "Thing 4"
    unsolved = site.call("described_split", title="Closed, and not yet solved", auto_close=True)
    pages[f"/m/{unsolved['members'][0]}/"] = "You receive"
    site.rows("UPDATE splitter_split SET is_example = FALSE")  # or they would expire
    return {"pages": pages, "photo": photo}


def main():
    version = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["version"]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        with Site(folder / "data") as site:
            (folder / "expected.json").write_text(json.dumps(fill(site), indent=2))
        assert site.command("backup", folder / "backup.zip").returncode == 0
        site.log_file.unlink()
        print(shutil.make_archive(Path(__file__).with_name("releases") / version, "zip", folder))


if __name__ == "__main__":
    main()
