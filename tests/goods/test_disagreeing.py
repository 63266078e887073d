"""Questions about the list, and objections to a result."""

import pytest

from splitter.core import remarks
from splitter.models import Item, Letter
from tests import splits
from tests.goods.houses import divided, house, pdf_text
from tests.goods.money.purses import page
from tests.support.pages import Page, refusal

pytestmark = pytest.mark.django_db


def test_a_missing_thing_is_reported_in_the_open_and_answered(settings):
    settings.MAIL_ENABLED = True
    group = splits.make(organiser_email="org@example.org")
    asking = page(group, "Ana", "questions")
    for _ in range(2):
        asking.press("Tell the organiser", text="The <b>toaster</b>")
    assert "Ana says that something is missing: “The <b>toaster</b>”" in page(group, "Ben", "questions").text
    assert "1 question about the list is waiting" in page(group, None).text
    assert [group.key in letter.body for letter in Letter.objects.all()] == [False]
    page(group, None, "answers").press("Send my answer", text="It is broken.")
    assert "The organiser’s answer: “It is broken.”" in page(group, "Ana", "questions").text
    assert "waiting for your answer" not in page(group, None).text
    assert (
        group.history()[-1]
        == "Ana had said “The <b>toaster</b>”, and the organiser answered: “It is broken.”"
    )


def test_an_appraisal_can_be_questioned_before_rating_opens():
    group = house(state="preparing")
    piano = group.items["Piano"].pk
    assert "Question this appraisal" in page(group, "Ben", "member-thing", piano).text
    page(group, "Ben", "question-appraisal", piano).press("Tell the organiser", text="It is a Steinway")
    assert "Ben questions the appraisal of Piano (1): “It is a Steinway”" in page(group, None, "answers").text


def test_a_result_that_adds_up_appraisals_says_which_is_disputed():
    group = splits.make(["Ana", "Ben"], [Item(name="Rug", appraisal=600), Item(name="Lamp", appraisal=20)])
    remarks.raise_question(group.member("Ben"), "It is a copy", group.items["Rug"])
    group.rate("Ana", [3, 1])
    group.rate("Ben", [1, 3])
    text = page(group.solve(), "Ana").text
    assert "these totals can differ: Ana $600 · Ben $20" in text
    assert "Ben questioned the appraisal of Rug (1), and has had no answer." in text


@pytest.mark.parametrize("end", ["answered", "taken back"])
def test_a_split_does_not_close_by_itself_over_an_open_question(end):
    group = splits.make(auto_close=True)
    page(group, "Ana", "questions").press("Tell the organiser", text="The toaster")
    for name, row in splits.VALUES.items():
        group.rate(name, row)
    assert group.fresh().is_collecting
    if end == "answered":
        page(group, None, "answers").press("Send my answer", text="Sold")
    else:
        page(group, "Ana", "questions").press("Take it back")
    assert group.fresh().is_closed


def test_what_was_typed_stays_if_it_cannot_be_taken():
    group = splits.rated()
    asking = page(group, "Ana", "questions")
    assert "at most 500 characters" in refusal(asking.press("Tell the organiser", text="x" * 501))
    group.solve()
    late = Page(asking.press("Tell the organiser", text="The toaster"))
    assert ("You can object to the result" in late.text, late.forms[-1].fields["text"]) == (
        True,
        ["The toaster"],
    )


def test_an_objection_replaces_an_acceptance_is_seen_by_all_and_ends_with_accepting():
    group = divided()
    for name in group.members:
        page(group, name).press("I accept")
    page(group, "Ben", "object").press("Record my objection", text="The piano was promised to me")
    for who in (None, "Ana"):
        assert "Accepted by Ana and Cho. Ben objects: “The piano was promised to me”" in page(group, who).text
    record = pdf_text(group.get("Ana", "member-record").getvalue())
    assert ("Ben Objects: see the history" in record, "promised to me" in record) == (True, True)
    group.post("Ana", "questions", take_back=group.split.remarks.get().pk)
    assert group.split.remarks.exists()
    page(group, "Ben").press("I accept")
    assert "Everyone has accepted." in page(group, None).text
