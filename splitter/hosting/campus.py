"""The settings that a campus asks for: who runs the site, and its sign-in provider."""

from __future__ import annotations

from dataclasses import dataclass, field
from urllib.parse import urlsplit

from django.core.exceptions import ImproperlyConfigured

from .environment import number, text


@dataclass(frozen=True)
class Host:
    name: str
    contact: str
    privacy_url: str


@dataclass(frozen=True)
class Provider:
    issuer: str
    client_id: str
    client_secret: str = field(repr=False)
    name: str
    id_claim: str
    trusts_email: bool


def host() -> Host:
    url = text("EVENHAND_PRIVACY_URL")
    if url and not url.startswith(("https://", "http://")):
        raise ImproperlyConfigured("EVENHAND_PRIVACY_URL must look like https://example.org/privacy.")
    return Host(text("EVENHAND_HOST_NAME"), text("EVENHAND_HOST_CONTACT"), url)


def provider() -> Provider | None:
    needed = {name: text(f"EVENHAND_OIDC_{name}") for name in ("ISSUER", "CLIENT_ID", "CLIENT_SECRET")}
    if not any(needed.values()):
        return None
    if missing := [name for name, value in needed.items() if not value]:
        raise ImproperlyConfigured(f"Sign-in also needs EVENHAND_OIDC_{missing[0]}.")
    issuer = urlsplit(needed["ISSUER"])
    is_local = issuer.scheme == "http" and issuer.hostname in ("localhost", "127.0.0.1", "::1")
    if not (is_local or (issuer.scheme == "https" and issuer.hostname)):
        raise ImproperlyConfigured("EVENHAND_OIDC_ISSUER must look like https://login.example.edu.")
    return Provider(
        issuer=needed["ISSUER"].rstrip("/"),
        client_id=needed["CLIENT_ID"],
        client_secret=needed["CLIENT_SECRET"],
        name=text("EVENHAND_OIDC_NAME", str(issuer.hostname)),
        id_claim=text("EVENHAND_OIDC_ID_CLAIM"),
        trusts_email=bool(number("EVENHAND_OIDC_TRUST_EMAIL", 0)),
    )
