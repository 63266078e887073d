"""Every route, tried as a stranger, a member, a member of another split, the organiser and her colleagues."""

import io
import re
import zipfile

import pytest
from django.apps import apps
from django.db.models import F
from django.test import Client
from django.urls import get_resolver, reverse

from splitter.core import colleagues
from splitter.models import Entry, Link, Member, Rating, Run, Split, Visit
from splitter.models.money import Bid
from splitter.models.split import new_secret

from .scenes import BIDS, LIMITS, SCENES, VALUES, undone

pytestmark = pytest.mark.django_db

PUBLIC = {"home", "how", "create", "examples", "lost", "forget", "come-back", "health", "robots", "signed-in"}
PUBLIC |= {"language"}
INVITATIONS = {"invitation", "group-invitation"}
SIGN_INS = {"invitation-sign-in", "group-sign-in"}
# Route: a scene in which its owner gets through, so that a refusal of the others means something.
BOTH = {
    "status": "flat",
    "history": "flat",
    "earlier-run": "flat done",
    "retry": "flat done",
    "keep": "flat",
    "language": "flat",
    "hand-on": "flat",
    "work": "flat",
    "switch": None,  # examples only
    "thing": "estate",
    "photo": "estate",
    "thumbnail": "estate",
    "leftovers": "estate done",
    "record": "estate done",
    "pick-up": "estate done",
    "full-problem": "flat done",
    "full-result": "flat done",
    "result-file": "flat done",
    "values-file": "flat done",
}
ORGANISER = {f"organiser-{name}": scene for name, scene in BOTH.items()} | {
    **dict.fromkeys(["organiser", "organiser-link", "group-qr", "qr", "send-mail", "rules", "open"], "flat"),
    **dict.fromkeys(["close", "delete", "people", "person", "remove-person", "reinvite"], "flat"),
    **dict.fromkeys(["items", "item", "remove-item", "let-back-in", "import", "blank-table"], "flat"),
    **dict.fromkeys(["undo-import", "colleagues"], "flat"),
    "sign-in": "courses",
    "reopen": "flat done",
    "take-part": None,  # only where she takes part
    **dict.fromkeys(["inventory", "add-things", "upload-photos", "describe", "bulk"], "estate"),
    **dict.fromkeys(["edit-thing", "add-photos", "remove-photo"], "estate"),
    **dict.fromkeys(["appraise", "second-round"], "estate done"),
    **dict.fromkeys(["money", "money-question", "mark-valuable", "remove-sum", "proceeds"], "money"),
    **dict.fromkeys(["together", "answers"], "flat"),
    "extend-round": "money round",
    **dict.fromkeys(["skip-rating", "students", "new-student", "student", "invitations-file"], "courses"),
    **dict.fromkeys(["sections", "new-section", "section", "clashes", "correct-clash", "demand"], "courses"),
    **dict.fromkeys(
        ["runs", "compare-runs", "run", "cancel-run", "retry-run", "publish-run"], "courses done"
    ),
    **dict.fromkeys(["class-list", "seats-file", "class-lists-file"], "courses done"),
    **dict.fromkeys(["changes", "amend-section", "move-student"], "courses done"),
    **dict.fromkeys(["choices", "choice", "class", "place", "class-invitations"], "choices"),
    **dict.fromkeys(["groups", "groups-file", "place-again", "publish-groups"], "choices done"),
    "changes-file": None,  # only once there is a revision
}
MEMBER = {f"member-{name}": scene for name, scene in BOTH.items()} | {
    **dict.fromkeys(["member", "rate", "save", "from-appraisals", "paper", "finish"], "flat"),
    **dict.fromkeys(
        ["member-link", "replace-link", "accept-visits", "withdraw", "rejoin", "own-data"], "flat"
    ),
    **dict.fromkeys(["why", "answer-reopening", "receipt", "open-values"], "flat done"),
    **dict.fromkeys(["swaps", "propose", "answer-swap", "accept"], "flat done"),
    **dict.fromkeys(["catalogue", "wish-to-sell"], "estate"),
    **dict.fromkeys(["member-money", "bids"], "money"),
    "round": "money round",
    **dict.fromkeys(["fine-tune", "questions", "question-appraisal"], "flat"),
    "object": "flat done",
    **dict.fromkeys(["own-load", "calendar-file"], "courses done"),
    "labs": "courses",
    "choose": "choices",
    "drop": None,  # only in a late round
}
# A named link is refused these. One that may only look is also refused every POST, and these pages.
OWNER_ONLY = {"organiser-link", "take-part", "delete", "colleagues", "second-round"}
OWNER_ONLY |= {"organiser-hand-on", "organiser-switch"}
WITH_INVITATIONS = {"qr", "group-qr", "invitations-file", "class-invitations"}
PRIVATE = ORGANISER | MEMBER
CONSTANTS = {"number": 1, "table": "items", "format": "xlsx", "name": "none"}
ROWS = {"member", "item", "photo", "swap"}
# Enough for any action to go ahead, were the request let in.
FORM = {"sure": "on", "name": "Taken", "quantity": 1, "version": 1, "answer": "agree", "sell": "yes"}


def routes(patterns=None, prefix=""):
    for pattern in get_resolver().url_patterns if patterns is None else patterns:
        if hasattr(pattern, "url_patterns"):
            yield from routes(pattern.url_patterns, prefix + str(pattern.pattern))
        else:
            yield pattern.name, prefix + str(pattern.pattern)


ROUTES = dict(routes())


def parameters(route):
    return re.findall(r"<\w+:(\w+)>", ROUTES[route])[1:]


def address(route, key, group):
    names = {"photo": "none", "swap": 0} | CONSTANTS | group.names
    return reverse(route, args=[key, *(names[name] for name in parameters(route))])


def everything():
    """The whole database, but for the note of which browser came."""
    models = (model for model in apps.get_models() if model is not Visit)
    return {model: list(model.objects.order_by("pk").values_list()) for model in models}


def content(response):
    body = b"".join(response.streaming_content) if response.streaming else response.content
    if body.startswith(b"PK"):
        with zipfile.ZipFile(io.BytesIO(body)) as archive:
            body = b"".join(archive.read(name) for name in archive.namelist() if name.startswith("xl/"))
    return body.decode(errors="replace")


def test_the_table_lists_every_route_under_the_right_link():
    assert sorted(name for name, _ in routes()) == sorted(
        [*PUBLIC, *INVITATIONS, *SIGN_INS, *ORGANISER, *MEMBER]
    )
    assert {name for name, path in ROUTES.items() if path.startswith("o/<key:key>/")} == set(ORGANISER)
    assert {name for name, path in ROUTES.items() if path.startswith("m/<key:key>/")} == set(MEMBER)


@pytest.mark.parametrize("scene", SCENES)
def test_each_route_lets_in_its_own_link_and_no_other(scene):
    group, other = SCENES[scene](), SCENES[scene]()
    Link.objects.filter(member=group.members["Cho"]).update(ended="It was replaced.")
    strangers = [
        new_secret(),
        group.members["Ana"].invitation,
        group.split.group_invitation,
        group.keys["Cho"],
    ]
    before = everything()
    for route in (name for name, where in PRIVATE.items() if (where or "flat") == scene):
        if route in ORGANISER:
            owner, abroad, wrong = (
                group.key,
                other.key,
                [group.keys["Ana"], group.keys["Ben"], other.keys["Ana"]],
            )
        else:
            owner, abroad, wrong = group.keys["Ana"], other.keys["Ana"], [group.key, other.key]
        for key in [*strangers, *wrong]:
            url = address(route, key, group)
            answers = {Client().get(url).status_code, Client().post(url, FORM).status_code}
            assert answers - {405} in ({404}, {410}), route
        assert everything() == before, route

        if ROWS & set(parameters(route)):  # their own link, with this split's rows
            url = address(route, abroad, group)
            assert {Client().get(url).status_code, Client().post(url, FORM).status_code} <= {302, 404, 405}, (
                route
            )
            assert everything() == before, route

        if PRIVATE[route]:
            with undone():
                url = address(route, owner, group)
                answers = {Client().get(url).status_code, Client().post(url, FORM).status_code}
                assert answers - {404, 405}, route


@pytest.mark.parametrize("scene", SCENES)
@pytest.mark.one_database
def test_no_route_lets_one_member_change_anothers_ratings_or_link(scene):
    group = SCENES[scene]()
    ana = group.members["Ana"]
    piano = group.items["Piano"].pk

    def hers():
        rows = (
            Member.objects.filter(pk=ana.pk),
            ana.ratings.order_by("pk"),
            ana.bids.all(),
            ana.links.all(),
            ana.entries.all(),
        )
        return [list(queryset.values_list()) for queryset in rows]

    before = hers()
    for route in MEMBER:
        with undone():
            form = FORM | {"member": ana.pk, f"v{piano}": "1", f"s{piano}": "1:"}
            Client().post(address(route, group.keys["Ben"], group), form)
            assert hers() == before, route


@pytest.mark.parametrize(
    "scene", ["flat", "flat done", "estate done", "money round", "courses done", "choices"]
)
@pytest.mark.one_database
def test_a_named_link_does_less_than_the_organisers_and_one_that_only_looks_changes_nothing(scene):
    group, helper, reader = SCENES[scene](), new_secret(), new_secret()
    colleagues.add(group.split, "Dana", False, helper)
    colleagues.add(group.split, "Eli", True, reader)
    Member.objects.filter(name="Cho").update(claimed_at=None)  # so that the pages offer an invitation
    invitations = [group.split.group_invitation, *Member.objects.values_list("invitation", flat=True)]
    before, shown = everything(), 0
    for route in ORGANISER:
        with undone():
            url = address(route, helper, group)
            page = Client().get(url)
            answers = {page.status_code, Client().post(url, FORM).status_code} - {404, 405}
            assert answers <= {403} if route in OWNER_ONLY else 403 not in answers, route
            shown += any(invitation in content(page) for invitation in invitations)
        url = address(route, reader, group)
        assert Client().post(url, FORM).status_code in (403, 404, 405), route
        page = Client().get(url)
        assert page.status_code != 200 or route not in OWNER_ONLY | WITH_INVITATIONS, route
        assert not any(invitation in content(page) for invitation in invitations), route
    assert shown
    assert everything() == before


def seen_by(group, name):
    """Every page and file that this person can fetch, less what differs between any two fetches."""
    key, table = (group.key, ORGANISER) if name is None else (group.keys[name], MEMBER)
    pages = {}
    for route in table:
        with undone():
            client = Client()
            client.cookies["browser"] = "b" * 22
            text = content(client.get(address(route, key, group)))
        pages[route] = (
            "" if text.startswith("%PDF") else re.sub(r'token" value="[\w-]+|DTSTAMP:\w+', "", text)
        )
    return pages


def change_values_of_all_but(name):
    Rating.objects.exclude(member__name=name).update(value=F("value") * F("item_id") + 1)
    Bid.objects.exclude(member__name=name).update(amount=F("amount") + 1)
    Member.objects.exclude(name=name).update(pay_limit=3, agreed_to_pay="2")
    for entry in Entry.objects.exclude(name=name):
        entry.values = [value * 7 + 1 for value in reversed(entry.values)]
        entry.offers = entry.offers and entry.offers | {
            "bids": dict.fromkeys(entry.offers["bids"], "77"),
            **dict.fromkeys(["limit", "most", "could_owe"], "3"),
        }
        entry.save()
    for run in Run.objects.filter(conflicts__isnull=True):
        run.result |= {"multipliers": ["3", "5", "7"], "nash_welfare": 1.0, "nash_bound": 9.0}
        run.save()


@pytest.mark.parametrize("name", ["Ana", None])
@pytest.mark.parametrize("scene", SCENES)
@pytest.mark.one_database
def test_no_page_gives_one_persons_values_or_link_to_another(scene, name):
    group = SCENES[scene]()
    pages = seen_by(group, name)
    others = [person for person in VALUES if person != name]
    secrets = [group.keys[person] for person in others] + [group.split.salt]
    if name:
        secrets += [group.key, *(group.members[person].invitation for person in others)]
        secrets += [f"{person}" for person in others if group.split.kind.anonymous]
    secrets += [str(value) for person in others for value in VALUES[person] if value]
    secrets += [LIMITS[person][-6:] for person in others] + [
        BIDS[person] for person in others if person != "Ben"
    ]
    if not group.split.is_closed:
        secrets.append(str(group.split.seed))
    for route, text in pages.items():
        assert [s for s in secrets if re.search(rf"(?<![\w.-]){re.escape(s)}(?![\w-])", text)] == [], route
    if name and "ratings" in group.split.features:
        assert (BIDS[name] if "round" in scene else str(VALUES[name][0])) in "".join(pages.values())

    if name or group.split.kind.organiser_may_join:  # a registrar does see totals, and a teacher lists
        change_values_of_all_but(name)
        changed = seen_by(group, name)
        assert [route for route in pages if changed[route] != pages[route]] == []


def test_the_test_above_would_notice_a_leak():
    group = SCENES["flat done"]()
    Split.objects.update(open_values=True)
    pages = seen_by(group, "Ana")
    assert str(VALUES["Ben"][0]) in pages["member-values-file"]
    change_values_of_all_but("Ana")
    assert seen_by(group, "Ana")["member-full-result"] != pages["member-full-result"]


@pytest.mark.parametrize(
    "scene",
    [
        "flat",
        "flat done",
        "estate done",
        "money",
        "money round",
        "money done",
        "courses done",
        "choices done",
    ],
)
@pytest.mark.one_database
def test_a_new_invitation_shows_nothing_made_from_the_old_values(scene):
    group = SCENES[scene]()
    group.post(None, "reinvite", group.members["Ana"].pk, invitation=group.members["Ana"].invitation)
    group.join("Ana")
    pages = seen_by(group, "Ana")
    assert not [value for value in VALUES["Ana"][:3] if str(value) in "".join(pages.values())]
    change_values_of_all_but("nobody")
    assert seen_by(group, "Ana") == pages


@pytest.mark.parametrize("route", sorted(INVITATIONS))
def test_an_invitation_takes_only_its_own_key_and_shows_no_link(route):
    group = SCENES["flat done"]()
    own = group.members["Ana"].invitation if route == "invitation" else group.split.group_invitation
    before = everything()
    for key in (new_secret(), group.key, *group.keys.values()):
        assert Client().post(reverse(route, args=[key])).status_code == 404
    page = Client().post(reverse(route, args=[own]), {"member": group.members["Ana"].pk})
    assert page.status_code == 200
    assert not [key for key in (group.key, *group.keys.values()) if key in page.text]
    assert everything() == before


def test_public_pages_know_nothing_of_any_split():
    group = SCENES["flat done"]()
    for route in PUBLIC - {"health", "come-back"}:
        assert group.split.title not in Client().get(reverse(route)).text
