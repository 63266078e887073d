"""A large split on a real site, driven as a program would."""

import html
import random
import re
import urllib.request

from tests.support.visitor import Visitor


class LargeSplit:
    """Two people rate for themselves. The others, and all things but the first, come with the table."""

    def __init__(self, site, people, items):
        self.site, self.people, self.items = site, people, items
        made = site.call("described_split", title="A large house", values=[[0]] * 2, rated=False)
        self.id, self.first_item = made["id"], made["items"][0]
        self.organiser = Visitor(site, f"/o/{made['organiser']}/")
        self.organiser.connection.timeout = 600
        self.member = Visitor(site, f"/m/{made['members'][0]}/")

    def table(self, seed=0):
        draw = random.Random(seed)
        header = ["Item", *(f"Heir {number}" for number in range(3, self.people + 1))]
        rows = (
            [f"Thing {number}", *draw.choices(("0", "1", "3", "10", "30"), k=len(header) - 1)]
            for number in range(1, self.items + 1)
        )
        return "\n".join(map(",".join, [header, *rows]))

    def preview(self, seed=0):
        """The form that confirms the import."""
        form = self._fields(self.organiser.post("import/values/", text=self.table(seed)))
        if "confirm" not in form:
            form = self._fields(
                self.organiser.post("import/values/", **form, new_items="add", new_people="add")
            )
            form |= {"new_items": "add", "new_people": "add"}
        assert "confirm" in form
        return form

    def _fields(self, page):
        assert page.status == 200, page.text
        found = re.findall(r'name="(table|basis|confirm)" value="([^"]*)"', page.text)
        return {name: html.unescape(value) for name, value in found}

    def close(self):
        found = re.findall(r'name="(seen|silent)"\s+value="([^"]*)"', self.organiser.get("close/").text)
        return self.organiser.post("close/", go_on="on", **dict(found))

    def download(self, path):
        with urllib.request.urlopen(self.site.url + self.organiser.home + path, timeout=600) as file:
            return file.read()

    def count(self, table, where="1 = 1"):
        if table == "rating":
            own = f"member_id IN (SELECT id FROM splitter_member WHERE split_id = {self.id})"
        else:
            own = f"{'id' if table == 'split' else 'split_id'} = {self.id}"
        return self.site.rows(f"SELECT count(*) FROM splitter_{table} WHERE {own} AND {where}")[0][0]
