import re
from decimal import Decimal
from html import unescape

import pytest
from django.test import Client

from splitter.core import ratings
from splitter.models import Item
from splitter.models.goods import Photo
from tests import splits
from tests.goods.houses import divided, house, jpeg, rated, upload
from tests.splits import words

pytestmark = pytest.mark.django_db


def item(group, name):
    return group.split.items.get(name=name)


def bulk(group, act, *names, **fields):
    ids = [item(group, name).pk for name in names]
    return words(group.post(None, "bulk", act=act, ids=ids, sure="yes", **fields))


def opened(group, name):
    """The edit form as a browser would send it back untouched."""
    form = group.get(None, "edit-thing", item(group, name).pk).context["form"]
    return {field.name: field.value() for field in form if field.value() not in (None, False)}


def edit(group, thing, form=None, **typed):
    return words(
        group.post(None, "edit-thing", item(group, thing).pk, **(form or opened(group, thing)) | typed)
    )


def listed(group, **query):
    return [thing.name for thing, _ in group.get("Ben", "catalogue", **query).context["things"]]


def test_each_photo_becomes_a_numbered_thing_and_a_bad_one_is_refused_by_name():
    group = house({})
    files = [
        upload("Oak_chest.jpg"),
        upload("cut.jpg", jpeg()[:200]),
        upload("page.jpg", b"<html>"),
        upload("b.jpg"),
    ]
    text = words(group.post(None, "upload-photos", photos=files, room="Attic"))
    assert list(group.split.items.values_list("number", "name", "location")) == [
        (1, "Oak chest", "Attic"),
        (2, "b", "Attic"),
    ]
    assert "Added 2 photos." in text
    assert "“cut.jpg” is damaged" in text
    assert "“page.jpg” is a web page" in text


def test_a_batch_sent_again_doubles_nothing():
    group = house({})
    group.post(None, "upload-photos", photos=[upload("a.jpg")])
    text = words(group.post(None, "upload-photos", photos=[upload("a.jpg"), upload("a.jpg", jpeg("blue"))]))
    assert "Added 1 photo. 1 was already here." in text
    assert group.split.items.count() == 2


def test_uploads_past_the_hosts_limit_are_refused_by_name(settings):
    settings.LIMITS = settings.LIMITS | {"upload": (1, 86400)}
    group = house({})
    text = words(group.post(None, "upload-photos", photos=[upload("a.jpg"), upload("b.jpg")]))
    assert "“b.jpg” was not added" in text
    assert group.split.items.count() == 1


@pytest.mark.parametrize("size", ["photo", "thumbnail"])
def test_only_the_splits_people_can_fetch_a_photo(size):
    group, others = house(), house()
    group.post(None, "add-photos", item(group, "Piano").pk, photos=[upload("a.jpg")])
    photo = Photo.objects.get()
    for who, route in ((None, f"organiser-{size}"), ("Ben", f"member-{size}")):
        response = group.get(who, route, photo.name)
        assert response.getvalue()[:3] == b"\xff\xd8\xff"
        assert (response["Content-Type"], response["Cache-Control"][:7]) == ("image/jpeg", "private")
        assert others.get(who, route, photo.name).status_code == 404
    invitation = group.url("Ben", f"member-{size}", photo.name).replace(
        group.keys["Ben"], group.member("Ben").invitation
    )
    assert Client().get(invitation).status_code == 404
    assert Client().get(f"/media/{group.split.pk}/photos/{photo.name}.jpg").status_code == 404
    group.post(None, "reinvite", group.member("Ben").pk, invitation=group.member("Ben").invitation)
    assert group.get("Ben", f"member-{size}", photo.name).status_code == 410


def test_removing_a_thing_removes_its_photos_from_the_disk(django_capture_on_commit_callbacks):
    group = house()
    group.post(None, "add-photos", item(group, "Piano").pk, photos=[upload("a.jpg")])
    files = Photo.objects.get().files
    assert all(path.exists() for path in files)
    with django_capture_on_commit_callbacks(execute=True):
        bulk(group, "remove", "Piano")
    assert not any(path.exists() for path in files)


def test_a_late_photo_asks_each_heir_about_that_thing_only():
    group = rated(house())
    group.post(None, "upload-photos", photos=[upload("Vase.jpg")])
    edit(group, "Vase", name="Blue vase", appraisal="20")
    ben = group.member("Ben")
    assert not ben.has_finished
    assert [thing.name for thing in (*ratings.unrated(ben), *ratings.unconfirmed(ben))] == ["Blue vase"]
    assert [row.item.name for row in group.get("Ben", "member").context["rows"]] == ["Blue vase"]


def test_search_and_filters_narrow_the_list():
    group = house(extra=[Item(name="Étagère", description="Ирина’s", location="Study"), Item(name="Mop")])
    assert listed(group, q="étag") == listed(group, q="ИРИНА study") == listed(group, q="#5") == ["Étagère"]
    assert listed(group, room="Study") == ["Étagère"]
    assert listed(group, room="<none>") == ["Mop"]
    assert listed(group, kind="unappraised") == ["Étagère", "Mop"]
    assert listed(group, q="\0", page="x", kind="?") == listed(group)


def test_a_bulk_edit_is_confirmed_first_and_reaches_every_match_beyond_the_page():
    group = house(extra=[Item(name=f"Plate {n}") for n in range(70)])
    url = group.url(None, "bulk") + "?q=plate"
    asked = group.clients[None].post(url, {"act": "room", "all": "on"})
    assert "Apply to 70 things" in words(asked)
    assert not group.split.items.filter(location="Kitchen").exists()
    ids = " ".join(map(str, asked.context["ids"]))
    group.clients[None].post(url, {"act": "room", "ids": ids, "location": "Kitchen", "sure": "yes"})
    assert group.split.items.filter(location="Kitchen").count() == 70


def test_another_splits_things_cannot_be_changed():
    group, others = house(), house()
    group.post(None, "bulk", act="remove", ids=[item(others, "Piano").pk], sure="yes")
    assert others.split.items.count() == 4
    assert "valid choice" in bulk(group, "bequeath", "Piano", bequest_to=others.member("Ben").pk)


@pytest.mark.parametrize(
    ("typed", "kept"), [("£1,250.50", "1250.50"), ("1 250,5 gbp", "1250.50"), ("0", "0.00"), ("", "None")]
)
def test_an_appraisal_is_read_as_people_type_it(typed, kept):
    group = house()
    edit(group, "Piano", appraisal=typed)
    assert str(item(group, "Piano").appraisal) == kept


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        ("-5", "cannot be negative"),
        ("€50", "counts in GBP"),
        ("1.2345", "at most 2"),
        ("lots", "not a number"),
    ],
)
def test_a_bad_appraisal_is_refused_and_nothing_typed_is_lost(typed, cause):
    group = house()
    text = edit(group, "Piano", appraisal=typed, description="Needs tuning")
    assert cause in text
    assert "Needs tuning" in text
    assert item(group, "Piano").appraisal == 600


def test_an_older_tab_does_not_undo_a_newer_one():
    group = house()
    older = opened(group, "Piano")
    edit(group, "Piano", appraisal="750")
    edit(group, "Piano", older, location="Study")
    assert (item(group, "Piano").appraisal, item(group, "Piano").location) == (750, "Study")


def test_a_page_of_things_is_named_and_appraised_at_once():
    group = house({f"IMG {n}": None for n in range(30)})
    page = group.get(None, "describe").content.decode()
    sent = {name: unescape(value) for name, value in re.findall(r'name="(\d+-\w+)" value="([^"]*)"', page)}
    sent["ids"] = re.findall(r'name="ids" value="(\d+)"', page)
    first, second = sent["ids"][:2]
    sent |= {f"{first}-name": "Clock", f"{first}-appraisal": "40", f"{second}-quantity": "0"}
    refused = group.post(None, "describe", **sent)
    assert "Nothing is saved yet" in words(refused)
    assert 'value="Clock"' in refused.content.decode()
    saved = group.post(None, "describe", **sent | {f"{second}-quantity": "6"})
    assert "Saved changes to 2 things" in words(saved)
    assert "26 to 30 of 30" in words(saved)
    assert item(group, "Clock").appraisal == 40


def test_a_pasted_list_goes_into_its_room_once():
    group = house({})
    for _ in range(2):
        group.post(None, "add-things", things="Chair x 4\nTable", room="Kitchen")
    group.post(None, "add-things", things="Table", room="Study")
    assert "Already listed: “Table”" in words(
        group.post(None, "add-things", things="Table\nDesk", room="Study")
    )
    assert list(group.split.items.values_list("name", "quantity", "location")) == [
        ("Chair", 4, "Kitchen"),
        ("Table", 1, "Kitchen"),
        ("Table", 1, "Study"),
    ]


def test_a_set_is_rated_as_one_thing_and_appraised_at_the_sum_of_its_parts():
    group = house()
    bulk(group, "join", "Lamp", "Rug", name="Corner")
    assert [thing.name for thing in ratings.items_for(group.member("Ben"))] == ["Piano", "Broom", "Corner"]
    assert item(group, "Corner").appraisal == 400
    edit(group, "Lamp", quantity=2)
    assert item(group, "Corner").appraisal == 500
    edit(group, "Rug", appraisal="")
    assert item(group, "Corner").appraisal is None


def test_changing_what_a_set_holds_asks_for_its_rating_again():
    group = house()
    bulk(group, "join", "Lamp", "Rug", name="Corner")
    group.rate("Ben", [1, 1, 1])
    bulk(group, "join", "Corner", "Broom")
    assert [thing.name for thing in ratings.unconfirmed(group.member("Ben"))] == ["Corner"]


@pytest.mark.parametrize(("act", "name"), [("separate", "Corner"), ("separate", "Lamp"), ("remove", "Lamp")])
def test_a_set_ends_when_fewer_than_two_parts_are_left(act, name):
    group = house()
    bulk(group, "join", "Lamp", "Rug", name="Corner")
    bulk(group, act, name)
    assert not group.split.items.filter(is_set=True).exists()
    assert item(group, "Rug") in group.split.items.divided()


def test_a_thing_has_one_fate():
    group = house()
    ben = group.member("Ben").pk
    bulk(group, "bequeath", "Piano", bequest_to=ben)
    assert "“Piano” cannot be both" in bulk(group, "sell", "Lamp", "Piano")
    assert "“Piano” cannot be both" in bulk(group, "join", "Lamp", "Piano")
    bulk(group, "divisible", "Rug")
    assert "cannot be divisible" in bulk(group, "join", "Lamp", "Rug")
    assert [thing.name for thing in group.split.items.divided()] == ["Lamp", "Rug", "Broom"]
    bulk(group, "divide", "Piano")
    assert group.split.items.divided().count() == 4


def test_photos_of_one_thing_merge_unless_details_would_be_lost():
    group = house({})
    group.post(None, "upload-photos", photos=[upload(f"{side}.jpg") for side in ("front", "back", "top")])
    Item.objects.filter(name="top").update(appraisal=Decimal(5))
    assert "merging would lose" in bulk(group, "merge", "front", "top")
    bulk(group, "merge", "front", "back")
    assert [(thing.name, thing.photos.count()) for thing in group.split.items.all()] == [
        ("front", 2),
        ("top", 1),
    ]


def test_a_closed_split_takes_no_change():
    group = divided()
    assert "“a.jpg” was not added. This split has closed" in words(
        group.post(None, "upload-photos", photos=[upload("a.jpg")])
    )
    assert "has closed" in bulk(group, "remove", "Piano")
    assert (group.split.items.count(), Photo.objects.count()) == (4, 0)


def test_a_course_round_has_none_of_these_pages():
    group = splits.make(preset="courses")
    for route in ("catalogue", "swaps", "member-record", "member-leftovers"):
        assert group.get("Ana", route).status_code == 404
