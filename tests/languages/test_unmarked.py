"""In a pseudo-language without Latin letters, any Latin word was not marked for translation."""

import re

import pytest
from django.test import Client
from django.urls import reverse

from splitter import examples
from splitter.core import keys, solving
from splitter.models import Split
from tests.web.scenes import SCENES

from .catalogues import ROOT
from .crawling import Words, crawl, unmarked

pytestmark = pytest.mark.one_database

MARKED = re.compile(
    r"{% (blocktranslate|comment).*?{% end\1 %}|{% block width %}.*?{% endblock %}|{#.*?#}|{%.*?%}|{{.*?}}",
    re.S,
)


def test_no_template_has_a_word_outside_a_translation():
    texts = (
        (str(path.relative_to(ROOT)), text)
        for path in sorted((ROOT / "templates").rglob("*.*"))
        for text in Words(MARKED.sub(" ", path.read_text())).texts
    )
    assert unmarked(texts) == []


@pytest.mark.django_db
def test_the_public_pages(pseudo):
    texts = list(crawl(Client(headers={"Accept-Language": pseudo}), "/"))
    assert {"/", "/how/", "/new/", "/lost/"} <= {address for address, _ in texts}
    assert unmarked(texts) == []


@pytest.mark.django_db
@pytest.mark.parametrize("example", examples.NAMES)
def test_every_page_and_file_of_an_example(pseudo, example):
    client = Client(headers={"Accept-Language": pseudo})
    member = client.post(reverse("examples"), {"example": example})["Location"]
    split = Split.objects.get()
    solving.solve_run(split.runs.last().pk)
    organiser = reverse("organiser", args=[keys.issue(split)])
    texts = [*crawl(client, member), *crawl(client, organiser)]
    assert len({address for address, _ in texts}) > 12
    assert unmarked(texts, split.members.values_list("name", flat=True)) == []


@pytest.mark.django_db
@pytest.mark.parametrize("scene", SCENES)
def test_every_page_and_file_of_a_split_under_way(pseudo, scene):
    group, client = SCENES[scene](), Client(headers={"Accept-Language": pseudo})
    texts = [*crawl(client, group.url("Ana", "member")), *crawl(client, group.url(None, "organiser"))]
    given = [group.split.title, *group.members, *group.items, "Hall", "Savings"]
    assert len({address for address, _ in texts}) > 8
    assert unmarked(texts, given) == []


def test_the_crawl_tells_unmarked_words_from_names_and_addresses():
    page = Words(
        '<p title="Your turn">Ana <a href="/x">http://a.example/m/</a> <b lang="de">Deutsch</b> και Rug</p>'
    )
    assert unmarked((("/", text) for text in page.texts), ["Ana"]) == ["/: Your turn", "/: και Rug"]
