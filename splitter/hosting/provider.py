"""Speaking OpenID Connect to the host's provider: the code flow with PKCE, by Authlib."""

from __future__ import annotations

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from typing import Any

from django.conf import settings

from .campus import Provider

logger = logging.getLogger(__name__)

SECONDS = 5


class Unreachable(Exception):
    pass


class BadReply(Exception):
    pass


@dataclass(frozen=True)
class Identity:
    account: str  # the provider's lasting name for the person
    email: str
    is_verified: bool
    campus_id: str


def begin(back_to: str) -> dict[str, str]:
    """The `url` to send a browser to, with the `state`, `nonce` and `code_verifier` to keep."""
    with _talking() as client:
        return client.create_authorization_url(back_to)


def identify(back_to: str, code: str, nonce: str, verifier: str) -> Identity:
    provider = settings.SIGN_IN
    assert provider is not None
    with _talking() as client:
        token = client.fetch_access_token(back_to, code=code, code_verifier=verifier)
        issuer = client.load_server_metadata()["issuer"]
        expected = {"iss": issuer, "aud": provider.client_id}
        checks = {name: {"essential": True, "values": [value]} for name, value in expected.items()}
        claims = client.parse_id_token(token, nonce, claims_options=checks)
        if (provider.id_claim or "email") not in claims:  # some providers keep the token short
            more = client.userinfo(token=token)
            claims = {**more, **claims} if more["sub"] == claims["sub"] else claims
        return Identity(
            account=f"{issuer} {claims['sub']}",
            email=str(claims.get("email") or ""),
            is_verified=claims.get("email_verified", provider.trusts_email) in (True, "true"),
            campus_id=str(claims.get(provider.id_claim) or ""),
        )


@contextmanager
def _talking() -> Iterator[Any]:
    import requests  # with Authlib, a tenth of a second that most sites need not spend

    provider = settings.SIGN_IN
    assert provider is not None
    try:
        client = _client(provider)
        if client.load_server_metadata()["issuer"].rstrip("/") != provider.issuer:
            raise ValueError("its issuer is not EVENHAND_OIDC_ISSUER")
        yield client
    except requests.RequestException as error:
        logger.error("The sign-in provider did not answer: %s", error)
        raise Unreachable from error
    except Exception as error:  # the libraries have many, and a reply of any shape may come
        logger.warning("The sign-in provider's reply was refused: %r", error)
        raise BadReply from error


@cache
def _client(provider: Provider) -> Any:
    from authlib.integrations.django_client import OAuth

    return OAuth().register(
        "campus",
        client_id=provider.client_id,
        client_secret=provider.client_secret,
        server_metadata_url=f"{provider.issuer}/.well-known/openid-configuration",
        client_kwargs={
            "scope": "openid email profile",
            "code_challenge_method": "S256",
            "default_timeout": SECONDS,
        },
    )
