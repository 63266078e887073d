"""A page's forms as a browser would send them."""

from dataclasses import dataclass, field
from html.parser import HTMLParser

from django.contrib.messages import ERROR, get_messages

from tests.splits import words


@dataclass
class Form:
    action: str
    fields: dict = field(default_factory=dict)
    buttons: list = field(default_factory=list)  # (label, the field that it adds)
    needs_typing: bool = False

    def add(self, name, value):
        self.fields.setdefault(name, []).append(value)


class Page(HTMLParser):
    """Boxes and choices that a form requires are ticked, as by someone who means to press its button."""

    def __init__(self, response):
        super().__init__()
        self.response, self.text, self.forms = response, words(response), []
        self._form = self._button = self._box = None
        self.feed(response.text)

    def handle_starttag(self, tag, attributes):
        given = dict(attributes)
        name, value, form = given.get("name"), given.get("value") or "", self._form
        if tag == "form" and given.get("method") == "post" and "data-languages" not in given:
            self._form = Form(given.get("action") or self.response.wsgi_request.get_full_path())
            self.forms.append(self._form)
        elif not form or given.get("type") == "button":
            pass
        elif tag == "button":
            self._button = ["", {name: value} if name else {}]
            form.buttons.append(self._button)
        elif tag in ("textarea", "select") and name:
            form.add(name, "" if tag == "textarea" else None)
            self._box = (tag, form.fields[name])
        elif tag == "option" and self._box and ("selected" in given or self._box[1][-1] is None):
            self._box[1][-1] = given.get("value") or ""
        elif tag == "input" and given.get("type") in ("checkbox", "radio"):
            if "checked" in given and given["type"] == "radio":
                form.fields.pop(name, None)
            if "checked" in given or ("required" in given and name not in form.fields):
                form.add(name, given.get("value", "on"))
        elif tag == "input" and name and given.get("type") != "file":
            form.add(name, value)
        if form and name and tag in ("input", "textarea", "select") and not name.startswith("v"):
            form.needs_typing |= given.get("type") not in ("hidden", "checkbox", "radio")

    def handle_data(self, text):
        if self._button:
            self._button[0] += text
        elif self._box and self._box[0] == "textarea":
            self._box[1][-1] += text.removeprefix("\n")

    def handle_endtag(self, tag):
        if tag == "button" and self._button:
            self._button[0], self._button = " ".join(self._button[0].split()), None
        elif tag in ("textarea", "select") and self._box:
            self._box[1][-1], self._box = self._box[1][-1] or "", None
        elif tag == "form":
            self._form = None

    def buttons(self):
        """Those that can be pressed with nothing typed."""
        return [label for form in self.forms if not form.needs_typing for label, _ in form.buttons]

    def offers(self, label):
        return any(label in text for form in self.forms for text, _ in form.buttons)

    def press(self, label, client=None, **typed):
        """Send the form of the first button with these words. The answer is not followed."""
        found = [(text, form, own) for form in self.forms for text, own in form.buttons if label in text]
        assert found, f"no button {label!r} in: {self.text}"
        _, form, own = min(found, key=lambda match: match[0] != label)
        return (client or self.response.client).post(form.action, form.fields | own | typed)


def refusal(response):
    """Why a form was not accepted, or nothing if it was."""
    errors = [str(message) for message in get_messages(response.wsgi_request) if message.level == ERROR]
    if response.status_code != 302 and (response.status_code != 200 or 'role="alert"' in response.text):
        errors.append(f"{response.status_code}: {words(response)}")
    return " ".join(errors)
