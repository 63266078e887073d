"""Reads the host's environment variables, and names the one at fault when it cannot."""

from __future__ import annotations

import os
import re
import secrets
import tempfile
import unicodedata
from pathlib import Path
from typing import Any
from urllib.parse import parse_qsl, unquote, urlencode, urlsplit

import dj_database_url
from django.core.exceptions import ImproperlyConfigured

SMTP_PORTS = {"smtp": 25, "smtp+tls": 587, "smtps": 465}


def text(name: str, default: str = "") -> str:
    """Empty counts as unset, because a compose file passes every variable it lists."""
    return os.environ.get(name, "").strip() or default


def number(name: str, default: int, least: int = 0) -> int:
    value = text(name, str(default))
    if not value.isdecimal() or int(value) < least:
        raise ImproperlyConfigured(f"{name} must be a whole number of at least {least}, not {value!r}.")
    return int(value)


def data_folder() -> Path:
    folder = Path(text("EVENHAND_DATA", "data")).expanduser().resolve()
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        raise ImproperlyConfigured(f"Cannot use {folder} as the data folder: {error.strerror}.") from None
    if not os.access(folder, os.W_OK | os.X_OK):
        raise ImproperlyConfigured(f"Cannot use {folder} as the data folder: this user may not write there.")
    return folder


def secret_key(folder: Path) -> str:
    """The host's key, or one made on first start and kept in the data folder."""
    if given := text("EVENHAND_SECRET_KEY"):
        if len(given) < 32:
            raise ImproperlyConfigured("EVENHAND_SECRET_KEY must be at least 32 random characters.")
        return given
    path = folder / "secret.key"
    try:
        if not path.exists():
            with tempfile.NamedTemporaryFile("w", dir=folder) as draft:
                draft.write(secrets.token_urlsafe(48))
                draft.flush()
                os.fsync(draft.fileno())
                os.link(draft.name, path)  # processes that start together must agree on one key
    except FileExistsError:
        pass
    except OSError as error:
        raise ImproperlyConfigured(f"Cannot write {path}: {error.strerror}.") from None
    return path.read_text().strip()


def as_sent(address: str) -> str:
    """Host names as a browser sends them. Python's `idna` codec is older, and would turn ß into ss."""
    plain = "".join(map(str.lower, unicodedata.normalize("NFKC", address))).replace("。", ".")
    return re.sub(
        r"[^.:/]+",
        lambda label: label[0] if label[0].isascii() else f"xn--{label[0].encode('punycode').decode()}",
        plain,
    )


def site_url() -> str:
    given = text("EVENHAND_SITE_URL", "http://127.0.0.1:8000").rstrip("/")
    url = as_sent(given)
    if not re.fullmatch(r"https?://([\w.-]+|\[[0-9a-f:]+\])(:\d{1,5})?", url):
        raise ImproperlyConfigured(
            f"EVENHAND_SITE_URL must look like https://split.example.org, with no path, not {given!r}."
        )
    return url


def database(folder: Path) -> dict[str, Any]:
    url = text("DATABASE_URL")
    if not url:
        return {
            "ENGINE": "django.db.backends.sqlite3",
            "NAME": str(folder / "evenhand.sqlite3"),
            "CONN_MAX_AGE": None,
            "OPTIONS": {
                # A deferred transaction fails at once, without waiting, when it finds another writer.
                "transaction_mode": "IMMEDIATE",
                "timeout": 30,
                "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL; PRAGMA secure_delete=ON",
            },
        }
    refusal = ImproperlyConfigured(
        "DATABASE_URL must look like postgres://user:password@host/name. Leave it unset to use SQLite."
    )
    if not url.startswith(("postgres://", "postgresql://")):
        raise refusal
    try:
        parsed = dict(dj_database_url.parse(url, conn_max_age=300, conn_health_checks=True))
    except ValueError:
        raise refusal from None
    parsed["ENGINE"] = "splitter.hosting.postgres"
    return parsed | {"OPTIONS": {"connect_timeout": 5} | parsed.get("OPTIONS", {})}  # type: ignore[operator]


def redis_url() -> str:
    url = text("REDIS_URL")
    if url and not url.startswith(("redis://", "rediss://")):
        raise ImproperlyConfigured(
            "REDIS_URL must look like redis://host:6379/0. Leave it unset to use the embedded broker."
        )
    return _checking_certificate(url) if url.startswith("rediss://") else url


def _checking_certificate(url: str) -> str:
    """Left to itself, Celery would take any certificate."""
    server, _, query = url.partition("?")
    options = {"ssl_cert_reqs": "required"} | dict(parse_qsl(query))
    demand = options["ssl_cert_reqs"] = options["ssl_cert_reqs"].lower().removeprefix("cert_")
    if demand not in ("required", "optional", "none"):
        raise ImproperlyConfigured("In REDIS_URL, ssl_cert_reqs must be required, optional or none.")
    if "ssl_ca_certs" in options and not os.access(options["ssl_ca_certs"], os.R_OK):
        raise ImproperlyConfigured(f"Cannot read {options['ssl_ca_certs']}, which REDIS_URL names.")
    if demand != "none":
        options.setdefault("ssl_check_hostname", "true")
    return f"{server}?{urlencode(options)}"


def smtp() -> dict[str, Any]:
    """The mail server's host, port, user, password and scheme; the host is empty where there is none."""
    url = text("EVENHAND_SMTP_URL")
    try:
        parts = urlsplit(url or "smtp://")
        port = parts.port or SMTP_PORTS[parts.scheme]
        if url and not parts.hostname:
            raise ValueError
    except (KeyError, ValueError):
        raise ImproperlyConfigured(
            "EVENHAND_SMTP_URL must look like smtp+tls://user:password@host:587 (or smtps://, or smtp://)."
        ) from None
    return {
        "host": parts.hostname or "",
        "port": port,
        "user": unquote(parts.username or ""),
        "password": unquote(parts.password or ""),
        "scheme": parts.scheme,
    }
