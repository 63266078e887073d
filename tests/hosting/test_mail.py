from datetime import timedelta

import pytest
from django.db import transaction
from django.db.models import F
from django.utils import timezone

from splitter.hosting import heartbeats, outbox
from splitter.hosting.throttle import Throttled
from splitter.models import Letter, Member, Split
from tests import splits
from tests.splits import words
from tests.support.servers import Mailbox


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
        ("DEFAULT_FROM_EMAIL", "Evenhand <a@b@c>"),
    ],
)
def test_a_fault_that_may_be_the_hosts_loses_no_mail_and_is_told(server, db, settings, caplog, where, fault):
    group, sender = invited(), settings.DEFAULT_FROM_EMAIL
    if where.isupper():
        setattr(settings, where, fault)
    else:
        setattr(server, where, dict.fromkeys(["ana@example.org", "ben@example.org"], fault))
    outbox.send_due()
    assert "has not accepted the mail for Ana and Ben" in words(group.get(None, "organiser"))
    assert ("ValueError" if where.isupper() else fault[4:]) in caplog.text

    server.refusals, server.data_refusals, settings.DEFAULT_FROM_EMAIL = {}, {}, sender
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
