"""One tablet, passed round."""

import re

import pytest
from django.test import Client

from splitter.models import Handover, Member
from tests import splits
from tests.splits import words

pytestmark = pytest.mark.django_db


class Tablet(Client):
    def __init__(self, group):
        super().__init__()
        self.group, self.shared = group, f"/g/{group.split.group_invitation}/"

    def join(self, name):
        return self.post(self.shared, {"member": self.group.members[name].pk}).url

    def offers(self):
        """Every private address that the open pages show or lead to."""
        pages = [self.get("/"), self.get(self.shared)]
        for member in self.group.split.members.exclude(claimed_at=None):
            pages += [self.get(f"/i/{member.invitation}/"), self.post(self.shared, {"member": member.pk})]
        return set(
            re.findall(r"/[om]/[\w-]{22}/", " ".join(page.text + page.get("Location", "") for page in pages))
        )

    def come_back(self, word):
        return self.post(f"/back/{Handover.objects.get().pk}/", {"word": word}, follow=True)


@pytest.fixture
def tablet():
    return Tablet(splits.make(join=False))


def test_a_device_that_was_handed_on_opens_nothing_without_the_word(tablet):
    ana, piano = tablet.join("Ana"), tablet.group.items["Piano"].pk
    tablet.post(f"{ana}save/", {f"v{piano}": "30", f"s{piano}": "1:"})
    assert tablet.post(f"{ana}hand-on/", {"word": "Blue Heron"}).url == tablet.shared
    assert tablet.offers() == set()
    assert tablet.get(f"{ana}rate/").status_code == 403
    assert tablet.post(f"{ana}save/", {f"v{piano}": "0", f"s{piano}": "1:"}).status_code == 403
    tablet.group.post(None, "let-back-in", tablet.group.members["Ana"].pk)
    assert tablet.offers() == set()

    assert Client().get(ana).status_code == 200
    assert Client().post(f"/back/{Handover.objects.get().pk}/", {"word": "Blue Heron"}).url == "/"
    assert "not the word" in words(tablet.come_back("grey heron"))
    assert "1 of 4 rated" in words(tablet.come_back(" blue heron"))
    assert tablet.get(ana).status_code == 200


def test_the_word_cannot_be_found_by_trying(tablet, settings):
    settings.LIMITS = settings.LIMITS | {"word": (2, 10**10)}
    tablet.post(f"{tablet.join('Ana')}hand-on/", {"word": "heron"})
    assert [tablet.come_back(word).status_code for word in ("crow", "rook", "heron")] == [200, 200, 429]


def test_an_organiser_who_takes_part_locks_both_of_her_links():
    group = splits.make([Member(name="Ana", is_organiser=True), "Ben"], join=False)
    tablet, overview = Tablet(group), group.url(None, "organiser")
    tablet.get(overview)
    hers = tablet.post(f"{overview}me/").url
    tablet.get(hers)
    tablet.post(f"{hers}hand-on/", {"word": "heron"})
    assert [tablet.get(address).status_code for address in (overview, hers)] == [403, 403]
    tablet.come_back("heron")
    assert tablet.get(overview).status_code == 200


def test_if_nobody_hands_it_on_a_device_still_knows_only_the_last_person(tablet):
    tablet.get(tablet.group.url(None, "organiser"))
    assert "still open as the organiser" in words(tablet.get(tablet.shared))
    ana = tablet.join("Ana")
    assert "still open as Ana" in words(tablet.get(tablet.shared))
    ben = tablet.join("Ben")
    assert tablet.offers() == {ben}
    assert ana.split("/")[2] not in tablet.cookies["links"].value

    tablet.get(ana)  # by Back
    assert tablet.group.history()[-1] == "Ana had their link opened in a browser also used by Ben."
    tablet.get(tablet.group.url(None, "organiser"))
    assert tablet.group.history()[-1] == "The organiser’s link was opened in a browser also used by Ben."
    assert tablet.offers() == {ben}


def test_coming_back_warns_that_someone_else_has_the_device(tablet):
    ana = tablet.join("Ana")
    tablet.post(f"{ana}hand-on/", {"word": "heron"})
    tablet.join("Ben")
    assert "still open as Ben" in words(tablet.get(ana))


def test_the_organiser_can_let_someone_back_in_once_and_only_where_they_were(tablet):
    group = tablet.group
    tablet.join("Ana")
    group.rate("Ana", [3], finish=False)
    tablet.join("Ben")
    group.post(None, "let-back-in", group.members["Ana"].pk)
    assert "Ana was let back in by the organiser" in group.history()[-1]
    assert Tablet(group).offers() == set()
    assert "1 of 4 rated" in words(tablet.get(tablet.join("Ana")))
    assert not group.member("Ana").may_return


def test_forgetting_asks_first_and_shows_the_link_to_keep(tablet):
    ana = tablet.join("Ana")
    question = tablet.get(re.search(r"/forget/\?link=\d+", tablet.get("/").text)[0])
    assert f'value="http://testserver{ana}"' in question.text
    assert "as Ana" in words(tablet.get("/forget/", follow=True))
    tablet.post("/forget/", {"link": question.context["link"].pk})
    assert "as Ana" not in words(tablet.get("/"))
