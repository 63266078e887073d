from datetime import timedelta

import pytest
from django.test import Client
from django.utils import timezone

from splitter.core import solving
from splitter.models import Link, Run, Split
from tests import splits
from tests.splits import words

pytestmark = pytest.mark.django_db
FORM = {"title": "Our flat", "people": "Ana\nBen", "things": "Piano\nChair x 4", "token": "t" * 22}


def test_one_screen_makes_a_split_and_the_organiser_must_save_her_link(client):
    page = client.post("/new/", FORM | {"own_name": "ana"}, follow=True)
    split = Split.objects.get()
    assert list(split.members.values_list("name", "is_organiser")) == [("Ana", True), ("Ben", False)]
    assert list(split.items.values_list("name", "quantity")) == [("Piano", 1), ("Chair", 4)]
    here = page.request["PATH_INFO"]
    assert "First, save your link" in words(page)
    assert "tick this box" in words(client.post(here))
    assert "Waiting for 2 people" in words(client.post(here, {"saved": "on"}, follow=True))
    assert "Our flat, as the organiser" in words(client.get("/"))
    assert "Our flat" not in words(Client().get("/"))


@pytest.mark.parametrize(
    ("field", "typed", "cause"),
    [
        ("title", "  ", "Give the split a title"),
        ("title", "<script>x</script>", "holds HTML"),
        ("people", "", "List who takes part"),
        ("people", "Ana", "at least two people"),
        ("people", "Zoë\n zoe\u0308 ", "Line 2: “zoë” is listed twice"),
        ("people", "Ana\n<b>Ben</b>", "Line 2: “<b>Ben</b>” holds HTML"),
        ("people", "Ana\n" + "x" * 201, "longer than 200"),
        ("things", "\n\n", "at least one thing"),
        ("things", "Chair x -2", "quantity of “Chair” is -2"),
        ("things", "Chair x 0", "quantity of “Chair” is 0"),
        ("things", "Chair x 1.5", "quantity of “Chair” is 1.5"),
        ("things", "Chair x 99999999999", "from 1 to 10000"),
        ("things", "Chair\nchair", "Write “chair x 2”"),
    ],
)
def test_bad_input_is_named_beside_its_field_and_nothing_typed_is_lost(client, field, typed, cause):
    page = client.post("/new/", FORM | {field: typed})
    form = page.context["form"]
    assert list(form.errors) == [field]
    assert cause in words(page)
    assert f'id="id_{field}_error"' in page.text
    assert all(form[name].value() == value for name, value in (FORM | {field: typed}).items())
    assert not Split.objects.exists()


def test_a_split_may_start_empty_for_a_spreadsheet(client):
    here = client.post("/new/", {"title": "Our club", "will_import": ""}).url
    assert "Bring in your lists" in words(client.post(f"{here}link/", {"saved": "on"}, follow=True))
    assert "at least two people" in words(client.get(f"{here}close/"))


def test_a_double_click_makes_one_split(client):
    first, second = client.post("/new/", FORM), client.post("/new/", FORM)
    assert first.url == second.url
    assert Split.objects.count() == 1


def test_an_old_form_sent_again_does_not_hand_out_the_first_link(client):
    first = client.post("/new/", FORM)
    Link.objects.update(created_at=timezone.now() - timedelta(hours=1))
    assert client.post("/new/", FORM).url != first.url


def test_a_stale_form_keeps_what_was_typed_only_for_our_own_pages():
    client = Client(enforce_csrf_checks=True)
    page = client.post("/new/", FORM, headers={"Origin": "http://testserver"})
    assert page.status_code == 403
    assert 'name="title" value="Our flat"' in page.text
    assert client.post("/new/", FORM | {"csrfmiddlewaretoken": page.context["csrf_token"]}).status_code == 302
    assert "Our flat" not in client.post("/new/", FORM, headers={"Origin": "http://localhost:1"}).text


def test_a_host_can_require_a_key(client, settings):
    settings.CREATE_KEY = "sesame"
    assert "not this site’s key" in words(client.post("/new/", FORM | {"host_key": "guess"}))
    assert not Split.objects.exists()
    assert client.post("/new/", FORM | {"host_key": "sesame"}).status_code == 302


def test_the_example_goes_through_a_run_and_lands_on_a_members_page(client):
    page = client.post("/examples/", {"example": "flat"}, follow=True)
    assert "Working it out" in words(page)
    solving.solve_run(Run.objects.get().pk)
    assert "Would you rather have someone else’s things? No." in words(client.get(page.request["PATH_INFO"]))
    assert client.post("/examples/", {"example": "os"}).status_code == 400


def test_only_an_example_lets_a_visitor_be_someone_else():
    group = splits.make()
    assert group.post("Ana", "member-switch", member="organiser").status_code == 404
    assert group.post(None, "organiser-switch", member=group.members["Ana"].pk).status_code == 404


def test_deleting_needs_a_tick_and_then_ends_every_link():
    group = splits.solved()
    assert "Nothing was deleted" in words(group.post(None, "delete"))
    assert "deleted for good" in words(group.post(None, "delete", sure="on"))
    assert not Run.objects.exists()
    assert "could not find that page" in words(group.get("Ana", "member"))
