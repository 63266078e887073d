import logging
import stat
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
from django.core.exceptions import ImproperlyConfigured
from django.core.management import call_command

from splitter.hosting import environment, logs
from splitter.models.split import new_secret
from tests.support.servers import Certificate, Redis
from tests.support.site import ROOT, clean_environment


@pytest.mark.parametrize(
    ("name", "value", "read"),
    [
        ("EVENHAND_SITE_URL", "split.example.org", lambda _: environment.site_url()),
        ("EVENHAND_SITE_URL", "https://example.org/split", lambda _: environment.site_url()),
        ("EVENHAND_SITE_URL", "https://[example", lambda _: environment.site_url()),
        ("EVENHAND_SMTP_URL", "mail.example.org:587", lambda _: environment.smtp()),
        ("EVENHAND_SMTP_URL", "smtp://me:hunter2/@example.org", lambda _: environment.smtp()),
        ("EVENHAND_SECRET_KEY", "hunter2", environment.secret_key),
        ("DATABASE_URL", "mysql://me:hunter2@localhost/x", environment.database),
        ("DATABASE_URL", "postgres://me:hunter2/@localhost/x", environment.database),
        ("REDIS_URL", "localhost:6379", lambda _: environment.redis_url()),
        ("REDIS_URL", "rediss://:hunter2@localhost?ssl_cert_reqs=yes", lambda _: environment.redis_url()),
        ("REDIS_URL", "rediss://:hunter2@localhost?ssl_ca_certs=no.pem", lambda _: environment.redis_url()),
        ("EVENHAND_SITE_URL", "https://bücher.example/bücher", lambda _: environment.site_url()),
        ("EVENHAND_RETENTION_DAYS", "-1", lambda _: environment.number("EVENHAND_RETENTION_DAYS", 0)),
    ],
)
def test_a_bad_setting_is_named_and_its_password_is_not(monkeypatch, tmp_path, name, value, read):
    monkeypatch.setenv(name, value)
    with pytest.raises(ImproperlyConfigured, match=name) as refusal:
        read(tmp_path)
    assert "hunter2" not in str(refusal.value)


def test_a_mail_password_may_hold_escaped_characters(monkeypatch):
    monkeypatch.setenv("EVENHAND_SMTP_URL", "smtp+tls://me%40example.org:a%2Fb@localhost")
    assert list(environment.smtp().values()) == ["localhost", 587, "me@example.org", "a/b", "smtp+tls"]


def test_processes_that_start_together_make_one_private_key(tmp_path):
    with ThreadPoolExecutor(8) as pool:
        (key,) = set(pool.map(environment.secret_key, [tmp_path] * 8))
    assert len(key) >= 50
    assert [stat.S_IMODE(path.stat().st_mode) for path in tmp_path.iterdir()] == [0o600]


def test_the_deployment_check_is_clean_behind_tls(tmp_path):
    done = subprocess.run(
        [sys.executable, ROOT / "manage.py", "check", "--deploy", "--fail-level", "WARNING"],
        env=clean_environment(EVENHAND_DATA=str(tmp_path), EVENHAND_SITE_URL="https://split.example.org"),
        capture_output=True,
        text=True,
    )
    assert "no issues (0 silenced)" in done.stdout, done.stderr


def test_the_migrations_match_the_models(db, capsys):
    call_command("makemigrations", "--check", "--dry-run")
    assert "No changes" in capsys.readouterr().out


@pytest.mark.parametrize("text", ["Not Found: /o/{}/people/", "next=%2Fm%2F{}%2F", "/i/{}", "'/g/{}/'"])
def test_links_are_kept_out_of_messages_and_tracebacks(text):
    for key in (new_secret() for _ in range(200)):
        error = ValueError(text.format(key))
        record = logging.LogRecord("x", logging.ERROR, "", 0, text, None, (ValueError, error, None))
        line = logs.Redacted().format(record)
        assert (key[:12] in line, line.count("[key]")) == (False, 1)


def test_redaction_hides_bare_keys_and_passwords_and_spares_the_rest():
    line = "TransactionManagerFail in solve_everything_again: {} at redis://:{}@localhost/0"
    assert logs.redact(line.format("q3Zx-81LmNop_QrsT0uvWw", "pw")) == line.format("[key]", "[password]")


@pytest.mark.parametrize(
    ("given", "sent"),
    [
        ("https://Bu\u0308cher.example:8443/", "https://xn--bcher-kva.example:8443"),
        ("https://faß.example", "https://xn--fa-hia.example"),
        ("https://परीक्षा。example", "https://xn--11b5bs3a9aj6g.example"),
    ],
)
def test_the_sites_address_is_kept_as_a_browser_sends_it(monkeypatch, given, sent):
    monkeypatch.setenv("EVENHAND_SITE_URL", given)
    assert environment.site_url() == sent


def printed(code, data, **variables):
    """By a process with these variables, since settings are read once."""
    variables |= {"EVENHAND_DATA": str(data), "DJANGO_SETTINGS_MODULE": "splitter.settings"}
    line = [sys.executable, "-c", code]
    done = subprocess.run(line, env=clean_environment(**variables), cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout.strip()


def test_further_hosts_and_an_ipv6_address_are_allowed_as_a_browser_sends_them(tmp_path):
    variables = {"EVENHAND_SITE_URL": "http://[2001:db8::1]:80", "EVENHAND_ALLOWED_HOSTS": ".bücher.example"}
    hosts = printed("from splitter import settings; print(*settings.ALLOWED_HOSTS)", tmp_path, **variables)
    assert {"[2001:db8::1]", ".xn--bcher-kva.example"} <= set(hosts.split())


def test_celerys_own_variables_do_not_overrule_ours(tmp_path):
    names = [
        "CELERY_BROKER_URL",
        "CELERY_BROKER_READ_URL",
        "CELERY_BROKER_WRITE_URL",
        "CELERY_RESULT_BACKEND",
    ]
    variables = dict.fromkeys(names, "memory://") | {"CELERY_CONFIG_MODULE": "of_another_program"}
    code = "from splitter.celery import app; c = app.conf; "
    code += "print(c.broker_read_url, c.broker_write_url, c.result_backend)"
    assert printed(code, tmp_path, **variables) == "sqla+sqlite:///broker sqla+sqlite:///broker None"


@pytest.mark.parametrize(
    ("name", "query", "works"),
    [
        ("IP:127.0.0.1", "?ssl_ca_certs={}", True),
        ("IP:127.0.0.1", "", False),
        ("DNS:other.example", "?ssl_ca_certs={}", False),
        ("DNS:other.example", "?ssl_cert_reqs=CERT_NONE", True),
    ],
)
def test_redis_over_tls_must_show_a_trusted_certificate_for_its_own_name(tmp_path, name, query, works):
    certificate = Certificate(tmp_path, name)
    code = "from splitter.hosting import broker; print(broker.send('pulse', 'quick'), broker.fault())"
    with Redis(certificate) as server:
        said = printed(code, tmp_path, REDIS_URL=server.url + query.format(certificate.file))
    refused = "False The certificate of Redis is not trusted, or is for another host."
    assert said == ("True" if works else refused)
