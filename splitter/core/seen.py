"""A form is stale only when something that it showed has changed."""

from __future__ import annotations

from dataclasses import dataclass

from django.utils.crypto import salted_hmac
from django.utils.translation import gettext as _

from .errors import Refused


def digest_of(*shown: object) -> str:
    """Keyed, since what was shown may be ratings, and a plain hash of a few can be reversed."""
    return salted_hmac("evenhand.seen", ascii(shown), algorithm="sha256").hexdigest()[:20]


@dataclass(frozen=True)
class Seen:
    """What a form sends back: the digest of what it showed, or from an older page only a version."""

    version: int
    digest: str = ""

    def is_stale(self, version: int, digest: str) -> bool:
        return self.digest != digest if self.digest else self.version != version

    def require(self, version: int, digest: str) -> None:
        if self.is_stale(version, digest):
            raise Refused(
                _("Something changed after this page was opened. Please look it over and try again.")
            )
