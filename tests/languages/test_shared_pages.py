"""What every kind of split has: its letters, its history, its forms and its refusals."""

import inspect
import re
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from fractions import Fraction

import pytest
from django.core.exceptions import ValidationError
from django.test import Client
from django.urls import reverse
from django.utils import timezone

from splitter.core import history, items, letters, links, retention, sentences
from splitter.core.languages import reading
from splitter.core.outcome import Lot
from splitter.hosting.throttle import Throttled
from splitter.kinds import KINDS
from splitter.models import Letter, Member, Split
from splitter.text.readers import share_text
from splitter.web import tags
from splitter.web.forms.fields import NamesField, ThingsField, parse_share
from tests import splits
from tests.splits import words

from .catalogues import disguised
from .crawling import Words, unmarked

pytestmark = [pytest.mark.django_db, pytest.mark.one_database]


def browser(language):
    return Client(headers={"Accept-Language": language})


def latin(*texts):
    return unmarked((("", text) for text in texts), ["The flat", "Ana"])


def test_no_letter_has_an_unmarked_word(pseudo):
    member, when = Member(name="Ana", language=pseudo), timezone.now()
    cases = [
        {"open_values": True, "silent_rule": "appraisals"},
        {"deadline": when, "silent_rule": "leave_out"},
        {"money": "big", "silent_rule": "leave_out", "needs_sign_in": True},
        {"bids_due": when},
        *({"preset": name} for name in KINDS if name != "courses"),
    ]
    texts = [
        text
        for case in cases
        for purpose in letters.SUBJECTS
        for reader, link in ((member, "http://a.example/"), (None, ""))
        for text in letters.written(
            purpose, Split(title="The flat", language=pseudo, **case), reader, link, "news.missed"
        )
    ]
    assert latin(*texts) == []


def test_each_is_warned_of_deletion_in_their_own_language(pseudo, settings):
    settings.RETENTION_DAYS, settings.MAIL_ENABLED = 90, True
    group = splits.make(organiser_email="olga@example.org")
    Member.objects.filter(name="Ana").update(own_email="ana@example.org", language=pseudo)
    Split.objects.filter(pk=group.split.pk).update(active_at=timezone.now() - timedelta(days=80))
    retention.sweep()
    hers, olgas = Letter.objects.order_by("to")
    assert latin(hers.subject, hers.body) == []
    assert "will be deleted on" in olgas.subject
    assert "after 90 idle days" in olgas.body


def test_the_organiser_says_in_which_language_to_invite(pseudo):
    group = splits.make(join=False)
    ana = group.member("Ana").pk

    def save(**more):
        group.post(None, "person", ana, name="Ana", **more)
        return group.member("Ana").language

    assert (save(language=pseudo), save(), save(language="xx")) == (pseudo, pseudo, pseudo)
    page = group.get(None, "person", ana).text
    assert re.search(rf'lang="{pseudo}">{disguised("Hello")} Ana,', page)
    assert save(language="") == ""
    assert "Hello Ana," in group.get(None, "person", ana).text


def test_once_someone_has_come_their_language_is_their_own(pseudo):
    group = splits.make(join=False)
    ana = group.member("Ana")
    browser(pseudo).post(reverse("invitation", args=[ana.invitation]))
    assert group.member("Ana").language == pseudo
    assert 'id="id_language"' not in group.get(None, "person", ana.pk).text
    group.post(None, "person", ana.pk, name="Ana", language="en-gb")
    assert group.member("Ana").language == pseudo


def test_a_new_invitation_does_not_hold_its_reader_to_an_earlier_choice(pseudo):
    group = splits.make()
    group.post("Ana", "member-language", language=pseudo)
    links.reinvite(group.member("Ana"), group.member("Ana").invitation)
    page = browser("en-GB").post(reverse("invitation", args=[group.member("Ana").invitation]), follow=True)
    assert (page["Content-Language"], group.member("Ana").language) == ("en-gb", "en-GB")


def test_the_history_is_worded_for_each_reader_and_stays_english_in_json(pseudo):
    group = splits.make()
    wood = Lot(0, {"name": "Rug", "divisible": True, "copies": 200}, 25, None)
    with reading(pseudo):
        items.update_items(group.split, {group.items["Rug"].pk: {"credits": Decimal("2.5")}})
        history.record(group.split, "swap.gave", "Ana", partner="Ben", gives=[wood.for_history])
    assert "credits from none to 2.5" in group.history()[-2]
    assert "gave Ben 12.5% of Rug" in group.history()[-1]
    client = browser(pseudo)
    theirs = words(client.get(group.url("Ana", "member-history")))
    assert disguised("none to 2,5") in theirs
    assert f"12,5% {disguised('of')} Rug" in theirs
    assert "gave Ben 12.5% of Rug" in client.get(group.url("Ana", "own-data")).text


def test_every_sentence_and_limit_is_marked(pseudo, settings):
    with reading(pseudo):
        limits = [str(Throttled(what, wait)) for what in settings.LIMITS for wait in (60, 7200)]
        names = re.findall(r"%\((\w+)\)", inspect.getsource(sentences))
        assert (
            latin(*limits, *(history.say(code, dict.fromkeys(names, 2)) for code in sentences.SENTENCES))
            == []
        )


def test_the_solver_s_own_words_are_shown_as_english(pseudo):
    with reading(pseudo):
        said = tags.say("failed.solver", {"detail": "no <answer>"})
    assert '<span lang="en">no &lt;answer&gt;</span>' in said
    assert latin(*Words(said).texts) == []


def test_the_reader_s_own_and_divides_names_as_ours_does(pseudo):
    typed = f"Ana, Ben {disguised('and')} Cho and Dee"
    assert len(NamesField().clean(typed)) == 3
    with reading(pseudo):
        assert NamesField().clean(typed) == ["Ana", "Ben", "Cho", "Dee"]


@pytest.mark.parametrize("typed", ["Ana\tx\nBen\ty", "Ana\nAna", "<b>Ana</b>", "Ana x 0", "." * 300])
def test_a_faulty_list_gets_one_error_in_the_reader_s_words(pseudo, typed):
    with reading(pseudo), pytest.raises(ValidationError) as refusal:
        ThingsField().clean(typed)
    assert len(refusal.value.messages) == 1
    assert latin(refusal.value.messages[0].replace("<b>", "").replace("</b>", "")) == []


@pytest.mark.parametrize("tag", ["de", "de-CH", "fr", "es", "es-MX"])
def test_shares_are_read_as_they_are_typed_and_shown(tag):
    with reading(tag):
        assert {parse_share(typed) for typed in ("12,5 %", "12,5%", "0,125", "12,5/100")} == {Fraction(1, 8)}
        assert parse_share("33 1/3\N{NARROW NO-BREAK SPACE}%") == Fraction(1, 3)
        assert parse_share(share_text(Fraction(1234, 10_000))) == Fraction(1234, 10_000)


@pytest.mark.parametrize("language", ["de", "fr", "es", "en-US"])
def test_a_deadline_comes_back_as_it_was_shown(language, settings):
    settings.LANGUAGES = [(code, code) for code in ("en-gb", "de", "fr", "es")]
    deadline = datetime(timezone.now().year + 1, 2, 3, 16, 30, tzinfo=UTC)
    group, client = splits.make(deadline=deadline, time_zone="Europe/Paris"), browser(language)
    shown = re.search(r'name="deadline" value="([^"]+)"', client.get(group.url(None, "rules")).text)[1]
    assert shown == f"{deadline.year}-02-03T17:30"
    form = {"title": "Renamed", "deadline": shown, "time_zone": "Europe/Paris"}
    client.post(group.url(None, "rules"), form)
    assert (group.fresh().title, group.split.deadline) == ("Renamed", deadline)


def test_refusals_and_forms_with_errors_have_no_unmarked_word(pseudo):
    group, client = splits.make(), browser(pseudo)
    shares = {f"share_{member.pk}": "33,3 %" for member in group.members.values()}
    pages = [
        client.post("/new/", {"people": "Ana"}),
        client.post("/new/", "people=" + "%0A" * 70_000, content_type="application/x-www-form-urlencoded"),
        client.get("/no-such-page/"),
        client.get(group.url(None, "open")),
        client.post(group.url(None, "rules"), {"deadline": "1999-01-01T00:00"}),
        client.post(group.url(None, "people"), {"version": group.fresh().version, **shares}),
    ]
    texts = [("", text) for page in pages for text in Words(page.text).texts]
    assert unmarked(texts, ["The flat", *group.members]) == []
    assert "99,9%" in pages[-1].text
