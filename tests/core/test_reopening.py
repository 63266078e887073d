import pytest

from splitter.models import Letter, Member
from tests import splits
from tests.splits import words
from tests.support.pages import Page

pytestmark = pytest.mark.django_db


@pytest.fixture
def group(settings):
    group = splits.solved()
    settings.MAIL_ENABLED = True
    for name in splits.VALUES:
        Member.objects.filter(name=name).update(own_email=f"{name}@example.org")
    return group


def told(words):
    return sorted(letter.to[:3] for letter in Letter.objects.filter(body__contains=words))


def press(group, who, label):
    Page(group.get(who, "member" if who else "organiser")).press(label)


def test_members_are_told_one_consent_goes_alone_and_the_withdrawn_are_not_needed(group):
    group.post("Cho", "withdraw", sure="on")
    press(group, None, "Ask everyone to reopen")
    assert told("asks to reopen") == ["Ana", "Ben"]
    press(group, "Ana", "I agree")
    page = Page(group.get("Ana", "member"))
    for _ in range(2):
        page.press("Take that back")
    press(group, "Ben", "I agree")
    assert "Still to agree: Ana." in words(group.get(None, "organiser"))
    press(group, "Ana", "I agree")
    assert group.fresh().is_collecting
    assert told("has been reopened") == ["Ana", "Ben"]


def test_the_last_one_needed_may_withdraw_instead(group):
    group.post(None, "reopen")
    for name in ("Ana", "Ben"):
        press(group, name, "I agree")
    assert "you are not asked" in words(group.get("Cho", "member-link"))
    group.post("Cho", "withdraw", sure="on")
    assert group.fresh().is_collecting


@pytest.mark.parametrize(
    ("who", "label", "news"),
    [("Ben", "Keep this result", "Ben did not agree"), (None, "Take back my request", "no longer asks")],
)
def test_a_request_that_ends_is_announced(group, who, label, news):
    group.post(None, "reopen")
    press(group, who, label)
    assert news in words(group.get(None, "organiser"))
    assert news in words(group.get("Ana", "member"))
    assert told("its result stands") == [name for name in splits.VALUES if name != who]
