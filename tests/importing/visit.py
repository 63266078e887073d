"""Fills in the import pages as a browser would: by label, posting back whatever the form holds."""

from html.parser import HTMLParser

from django.core.files.uploadedfile import SimpleUploadedFile

from tests.splits import words


class Preview(HTMLParser):
    def __init__(self, group, kind, response):
        super().__init__()
        self.group, self.kind, self.response = group, kind, response
        self.fields, self.choices, self.buttons, self._last = [], {}, {}, {}
        self.feed(response.content.decode())
        self.text = words(response)

    def handle_starttag(self, tag, attributes):
        given = dict(attributes)
        name, value = given.get("name"), given.get("value", "")
        if tag == "select":
            self.fields.append([name, ""])
        elif tag == "option" and "selected" in given:
            self.fields[-1][1] = value
        elif tag == "button" and name:
            self.buttons[name] = value
        elif tag == "input" and given.get("type") in ("radio", "checkbox"):
            self._last = [name, value]
            self.fields += [self._last] if "checked" in given else []
        elif tag == "input" and given.get("type") != "file":
            self.fields.append([name, value])

    def handle_data(self, text):
        if self._last and text.strip():
            self.choices[text.strip()], self._last = self._last, None

    def update(self, *ticks, **fields):
        """Tick the choices whose labels hold these words, set fields by name, and ask for a new preview."""
        data = {}
        ticked = [next(pair for label, pair in self.choices.items() if tick in label) for tick in ticks]
        for name, value in self.fields + ticked:
            data.setdefault(name, []).append(value)
        data |= {name.replace("role_", "role-"): value for name, value in fields.items()}
        return Preview(self.group, self.kind, self.group.post(None, "import", self.kind, **data))

    def pair(self, *rows):
        """Say who each of the names on offer is, in order: a row of the split, or None for a new one."""
        names = [name for name, _ in self.fields if name.startswith("same-")]
        return self.update(**{name: row.pk if row else "none" for name, row in zip(names, rows, strict=True)})

    def confirm(self, **fields):
        assert "confirm" in self.buttons, self.text
        return self.update(confirm=self.buttons["confirm"], **fields)


def upload(group, kind, table, **files):
    source = {"text": table} if isinstance(table, str) else {"file": SimpleUploadedFile("table.xlsx", table)}
    files = {name: SimpleUploadedFile("key.csv", content) for name, content in files.items()}
    return Preview(group, kind, group.post(None, "import", kind, **source, **files))
