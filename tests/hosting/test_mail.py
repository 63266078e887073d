from datetime import timedelta

import pytest
from aiosmtpd.smtp import AuthResult
from django.db import transaction
from django.db.models import F
from django.utils import timezone

from splitter.core import letters
from splitter.core.sentences import SENTENCES
from splitter.hosting import heartbeats, outbox
from splitter.hosting.throttle import Throttled
from splitter.models import Letter, Member, Split
from tests import splits
from tests.splits import words
from tests.support.servers import Certificate, Mailbox


@pytest.fixture
def server(settings):
    with Mailbox() as server:
        settings.MAIL_ENABLED = True
        settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
        settings.EMAIL_HOST, settings.EMAIL_PORT = "127.0.0.1", server.port
        yield server


@pytest.fixture
def split(db):
    return Split.objects.create(title="The flat")


def states():
    return list(Letter.objects.order_by("pk").values_list("state", flat=True))


def test_a_mail_is_sent_once_and_then_wiped(server, split):
    outbox.send_later(split, "ana@example.org", "Für Ana", "Your link")
    outbox.send_due()
    outbox.send_due()
    (message,) = server.messages
    assert (message["Subject"], message.get_content().strip()) == ("Für Ana", "Your link")
    assert list(Letter.objects.values_list("state", "to", "subject", "body")) == [("sent", "", "", "")]


def test_nothing_is_queued_when_mail_is_off(split):
    assert not outbox.send_later(split, "ana@example.org", "Hello", "Hello")
    assert states() == []


def test_an_act_that_is_rolled_back_sends_nothing(server, split):
    with transaction.atomic():
        outbox.send_later(split, "ana@example.org", "Hello", "Hello")
        transaction.set_rollback(True)
    assert states() == []


@pytest.mark.parametrize(
    "title",
    ["a\r\nBcc: eve@example.org", "a\u2028Bcc: eve@example.org", "=?utf-8?q?a=0ABcc:_eve?=", "é" * 900],
)
def test_a_title_stays_text_in_the_subject(server, split, title):
    outbox.send_later(split, "ana@example.org", title, "Hello")
    outbox.send_due()
    (message,) = server.messages
    assert message["Bcc"] is None
    assert len(message["Subject"].splitlines()) == 1
    assert message["Subject"].strip()[0] == title[0]


@pytest.mark.parametrize(
    "address", ["", "ana", "ana@example.org, eve@example.org", "ana@example.org\nBcc: x"]
)
def test_only_one_plain_address_is_written_to(server, split, address):
    assert not outbox.send_later(split, address, "Hello", "Hello")


def test_mail_waits_for_a_server_that_is_down(server, split):
    server.stop()
    for name in ("ana", "ben"):
        outbox.send_later(split, f"{name}@example.org", "Hello", "Hello")
    outbox.send_due()
    assert list(Letter.objects.values_list("state", "attempts")) == [("waiting", 1)] * 2
    server.start()
    Letter.objects.update(due_at=timezone.now())
    outbox.send_due()
    assert sorted(message["To"] for message in server.messages) == ["ana@example.org", "ben@example.org"]


def test_a_refused_address_does_not_hold_up_the_rest(server, split, caplog):
    server.refusals = {
        "gone@example.org": "550 5.1.1 <gone@example.org>: no such user",
        "busy@example.org": "451 Try later",
    }
    for name in ("ana", "busy", "gone"):
        outbox.send_later(split, f"{name}@example.org", "Hello", "Hello")
    outbox.send_due()
    assert states() == ["sent", "waiting", "failed"]
    assert "@example.org" not in caplog.text


def test_one_worker_sends_at_a_time(server, split):
    outbox.send_later(split, "ana@example.org", "Hello", "Hello")
    assert heartbeats.take_turn(outbox.SENDER, 60)
    outbox.send_due()
    assert states() == ["waiting"]


def test_an_old_letter_is_given_up_and_wiped(server, split):
    for _ in range(2):
        outbox.send_later(split, "ana@example.org", "Hello", "Your link")
    Letter.objects.filter(pk=Letter.objects.first().pk).update(created_at=timezone.now() - timedelta(days=4))
    outbox.give_up_on_old_letters()
    assert list(Letter.objects.order_by("pk").values_list("state", "body")) == [
        ("failed", ""),
        ("waiting", "Your link"),
    ]


def test_mail_is_limited_for_each_split_and_for_the_site(server, split, settings):
    settings.LIMITS = settings.LIMITS | {"mail": (2, 10**10), "site_mail": (3, 10**10)}
    other = Split.objects.create(title="Another")
    queued = [
        outbox.send_later(each, "ana@example.org", "Hello", "Hello") for each in [split] * 3 + [other] * 2
    ]
    assert queued == [True, True, False, True, False]
    with pytest.raises(Throttled):
        outbox.send_later(split, "ana@example.org", "Hello", "Hello", strict=True)


def test_a_round_is_queued_in_few_queries_and_a_family_does_not_wait_behind_it(
    server, split, django_assert_max_num_queries
):
    with django_assert_max_num_queries(8):
        assert (
            outbox.send_all_later(
                split, [outbox.Mail(f"s{n}@example.org", "Hello", "Hello") for n in range(50)]
            )
            == 50
        )
    outbox.send_later(Split.objects.create(title="A family"), "ana@example.org", "Hello", "Hello")
    outbox.send_due()
    assert (server.messages[0]["To"], len(server.messages)) == ("ana@example.org", 51)


def invited():
    people = [Member(name=name, email=f"{name.lower()}@example.org") for name in ("Ana", "Ben")]
    group = splits.make(people, join=False)
    assert "Mail for Ana and Ben is waiting to be sent" in words(group.post(None, "send-mail"))
    return group


@pytest.mark.parametrize(
    ("where", "fault"),
    [
        ("data_refusals", "554 5.4.5 Daily quota exceeded"),
        ("data_refusals", "451 4.3.0 Try later"),
        ("refusals", "550 relay not permitted"),
        ("refusals", "530 5.7.0 Authentication required"),
        ("refusals", "553 5.1.8 Sender address rejected"),
        ("refusals", "450 4.2.0 Greylisted"),
        ("refusals", "421 4.3.2 Shutting down"),
        ("data_refusals", "421 4.3.2 Shutting down"),
        ("sender_refusal", "451 4.3.0 Try later"),
        ("sender_refusal", "550 5.1.1 No such sender"),
        ("greeting", "421 4.3.2 Too busy"),
        ("greeting", "554 5.7.1 No service"),
        ("DEFAULT_FROM_EMAIL", "Evenhand <a@b@c>"),
    ],
)
def test_a_fault_that_may_be_the_hosts_loses_no_mail_and_is_told(server, db, settings, caplog, where, fault):
    group, sender = invited(), settings.DEFAULT_FROM_EMAIL
    if where.isupper():
        setattr(settings, where, fault)
    elif not where.endswith("refusals"):
        setattr(server, where, fault)
    else:
        setattr(server, where, dict.fromkeys(["ana@example.org", "ben@example.org"], fault))
    outbox.send_due()
    assert "has not accepted the mail for Ana and Ben" in words(group.get(None, "organiser"))
    assert ("ValueError" if where.isupper() else fault[4:]) in caplog.text

    server.refusals, server.data_refusals, settings.DEFAULT_FROM_EMAIL = {}, {}, sender
    server.sender_refusal = server.greeting = None
    group.post(None, "send-mail", kind="again")
    outbox.send_due()
    assert group.member("Ana").invitation in server.wait_for("ana@example.org")
    assert "has accepted the latest mail for Ana and Ben" in words(group.get(None, "organiser"))


def test_a_password_that_cannot_be_encoded_loses_no_mail_and_stays_out_of_the_log(
    server, db, settings, caplog
):
    server.stop()
    server.start(auth_require_tls=False)
    settings.EMAIL_HOST_USER, settings.EMAIL_HOST_PASSWORD = "evenhand", "pässwörd"
    invited()
    outbox.send_due()
    assert list(Letter.objects.values_list("state", "trouble")) == [("waiting", "server")] * 2
    assert "UnicodeEncodeError" in caplog.text
    assert "xe4" not in caplog.text


def test_a_letter_that_is_put_off_at_data_does_not_hold_up_the_rest(server, db):
    invited()
    server.data_refusals = {"ben@example.org": "451 Try later"}
    outbox.send_due()
    assert states() == ["sent", "waiting"]


def test_an_invitation_to_no_mailbox_is_reported_and_can_be_sent_again(server, db):
    group = invited()
    server.refusals = {"ben@example.org": "550 5.1.1 No such user"}
    outbox.send_due()
    assert "The mail for Ben could not be delivered" in words(group.get(None, "organiser"))
    assert "1 mail is waiting" in words(group.post(None, "send-mail"))


def test_a_reminder_that_nobody_could_get_does_not_count_as_sent(server, db):
    group = splits.make()
    for _ in range(2):
        assert "No mail was due" in words(group.post(None, "send-mail", kind="reminder"))


def test_a_letter_that_makes_the_server_hang_up_goes_behind_the_others(server, db):
    invited()
    server.data_refusals = {"ben@example.org": "hang up"}
    for _ in range(2):
        Letter.objects.update(due_at=F("due_at") - timedelta(hours=1))
        outbox.send_due()
    assert states() == ["sent", "waiting"]


def test_an_address_that_is_forwarded_counts_as_accepted(server, db):
    invited()
    server.refusals = {"ben@example.org": "251 Will forward"}
    outbox.send_due()
    assert (states(), len(server.messages)) == (["sent", "sent"], 2)


def test_a_server_that_takes_few_letters_a_connection_puts_off_only_the_one(server, split):
    server.most_a_connection = 3
    outbox.send_all_later(split, [outbox.Mail(f"s{n}@example.org", "Hello", "Hello") for n in range(7)])
    outbox.send_due()
    assert sorted(states()) == ["sent"] * 6 + ["waiting"]


@pytest.mark.one_database
def test_a_server_that_is_slow_to_say_yes_is_given_longer_at_the_next_try(server, split, settings):
    settings.EMAIL_TIMEOUT, server.thinking = 1, 1.5
    outbox.send_later(split, "ana@example.org", "Hello", "Hello")
    outbox.send_due()
    assert list(Letter.objects.values_list("state", "trouble")) == [("waiting", "server")]
    Letter.objects.update(due_at=timezone.now(), attempts=2)
    outbox.send_due()
    assert states() == ["sent"]
    assert len({message["Message-ID"] for message in server.messages}) == 1


@pytest.mark.one_database
@pytest.mark.filterwarnings("ignore:Requiring AUTH while not requiring TLS", "ignore:Session.login_data")
@pytest.mark.parametrize("scheme", ["smtp+tls", "smtps"])
@pytest.mark.parametrize(
    ("flaw", "logged"),
    [
        ("none", None),
        ("unknown authority", "CERTIFICATE_VERIFY_FAILED"),
        ("another host", "mismatch"),
        ("wrong password", "535"),
        ("no password", "530"),
        ("no encryption", "was not sent"),
    ],
)
def test_mail_goes_over_tls_only_to_the_right_server_and_with_the_right_password(
    server, split, settings, monkeypatch, tmp_path, caplog, scheme, flaw, logged
):
    logins = []

    def authenticate(_server, _session, _envelope, _mechanism, given):
        logins.append(given)
        return AuthResult(success=tuple(given) == (b"evenhand", b"secret"), handled=False)

    certificate = Certificate(tmp_path, "DNS:other.example" if flaw == "another host" else "IP:127.0.0.1")
    if flaw != "unknown authority":
        monkeypatch.setenv("SSL_CERT_FILE", certificate.file)
    tls = {"ssl_context" if scheme == "smtps" else "tls_context": certificate.context()}
    server.stop()
    server.start(
        authenticator=authenticate,
        auth_required=True,
        auth_require_tls=False,
        **({} if flaw == "no encryption" else tls),
    )
    settings.EMAIL_USE_TLS, settings.EMAIL_USE_SSL = scheme == "smtp+tls", scheme == "smtps"
    settings.EMAIL_HOST_USER = "evenhand"
    settings.EMAIL_HOST_PASSWORD = {"wrong password": "guess", "no password": ""}.get(flaw, "secret")
    outbox.send_later(split, "ana@example.org", "Hello", "Hello")
    outbox.send_due()
    assert (states(), len(server.messages)) == ((["waiting"], 0) if logged else (["sent"], 1))
    assert bool(logins) == (flaw in ("none", "wrong password"))
    ours = [record.getMessage() for record in caplog.records if record.name == outbox.__name__]
    assert [logged in line for line in ours] == ([True] if logged else [])


def with_addresses():
    return [Member(name=name, email=f"{name.lower()}@example.org") for name in splits.VALUES]


def cause(purpose):
    """A split whose members' latest mail has that purpose."""
    if purpose == "result":
        return splits.solved(people=with_addresses())
    group = splits.make(with_addresses(), join=purpose != "invitation")
    if purpose == "news":
        letters.tell(group.split, group.split.members.all(), "news.answered")
    else:
        group.post(None, "send-mail", kind=purpose)
    return group


def give_up():
    Letter.objects.update(created_at=timezone.now() - timedelta(days=4))
    outbox.give_up_on_old_letters()


@pytest.mark.parametrize("purpose", ["invitation", "reminder", "result", "news"])
def test_a_mail_that_was_given_up_is_sent_again_in_the_same_words_and_once(server, db, purpose):
    group = cause(purpose)
    first = sorted(Letter.objects.values_list("to", "subject", "body"))
    give_up()
    assert "Send it again" in words(group.get(None, "organiser"))
    assert "3 mails are waiting" in words(group.post(None, "send-mail", kind="failed"))
    for kind in ("failed", "invitation"):
        assert "No mail was due" in words(group.post(None, "send-mail", kind=kind))
    assert sorted(Letter.objects.filter(state="waiting").values_list("to", "subject", "body")) == first
    outbox.send_due()
    page = words(group.get(None, "organiser"))
    assert ("accepted the latest mail for Ana, Ben and Cho" in page, "Send it again" in page) == (True, False)


def test_a_refused_result_goes_to_the_corrected_address_alone(server, db):
    group = cause("result")
    server.refusals = {"ben@example.org": "550 5.1.1 No such user"}
    outbox.send_due()
    group.split.members.filter(name="Ben").update(email="benjamin@example.org")
    assert "1 mail is waiting" in words(group.post(None, "send-mail", kind="failed"))
    outbox.send_due()
    assert "is ready" in server.wait_for("benjamin@example.org")


def test_a_result_that_passed_the_limit_can_be_sent_once_there_is_room(server, db, settings):
    limits = settings.LIMITS
    settings.LIMITS = limits | {"mail": (0, 10**10)}
    group = cause("result")
    assert group.post(None, "send-mail", kind="failed").status_code == 429
    settings.LIMITS = limits
    group.post(None, "send-mail", kind="failed")
    outbox.send_due()
    assert "is ready" in server.wait_for("ana@example.org")


def test_a_reminder_is_not_repeated_to_someone_who_has_finished_since(server, db):
    group = cause("reminder")
    give_up()
    group.rate("Ana", splits.VALUES["Ana"])
    group.post(None, "send-mail", kind="failed")
    outbox.send_due()
    assert "An earlier mail could not be delivered" in server.wait_for("ana@example.org")
    assert "still waiting for you" in server.wait_for("ben@example.org")


def test_an_address_that_cannot_be_written_to_is_reported(server, db):
    group = splits.make([Member(name="Ana", email="ana@example"), *with_addresses()[1:]], join=False)
    assert "The mail for Ana could not be delivered" in words(group.post(None, "send-mail"))


def test_the_code_of_any_news_fits_a_letter():
    codes = {".".join(code.split(".")[:2]) for code in SENTENCES if code.startswith("news.")}
    assert max(map(len, codes)) <= Letter._meta.get_field("purpose").max_length
