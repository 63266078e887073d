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
