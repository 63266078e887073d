"""A light stand-in for one browser, for when there must be hundreds or the timing matters."""

import http.client
import json
import secrets
from collections import namedtuple
from urllib.parse import urlencode

Reply = namedtuple("Reply", "status headers text")


class Visitor:
    def __init__(self, site, home="/"):
        self.connection = http.client.HTTPConnection("127.0.0.1", site.port, timeout=90)
        self.home = home
        token = secrets.token_hex(16)
        self.headers = {
            "Cookie": f"csrftoken={token}; browser={secrets.token_urlsafe(16)}",
            "X-CSRFToken": token,
        }

    def get(self, path=""):
        return self._ask("GET", path, None, self.headers)

    def post(self, path, **fields):
        form = {"Content-Type": "application/x-www-form-urlencoded"}
        return self._ask("POST", path, urlencode(fields).encode(), self.headers | form)

    def rate(self, item, value, path="save/"):
        """Whether the site acknowledged the rating."""
        reply = self.post(path, **{f"v{item}": value, f"s{item}": "1:"})
        return reply.status == 200 and json.loads(reply.text)["saved"] == {str(item): str(value)}

    def close(self):
        self.connection.close()

    def _ask(self, method, path, body, headers):
        try:
            self.connection.request(method, path if path.startswith("/") else self.home + path, body, headers)
            reply = self.connection.getresponse()
            return Reply(reply.status, reply.headers, reply.read().decode())
        except (OSError, http.client.HTTPException) as error:
            self.close()
            return Reply(0, {}, repr(error))
