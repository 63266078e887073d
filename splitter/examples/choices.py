"""A class picks project topics. One topic is too popular, and one too few want."""

from __future__ import annotations

from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from splitter.core import lifecycle, splits
from splitter.models import Item, Member, Rating, Split

TOPICS = {
    gettext_noop("Volcanoes"): gettext_noop("Build one, and make it erupt."),
    gettext_noop("Rainforests"): gettext_noop("Who lives in each layer, and why."),
    gettext_noop("Rivers"): gettext_noop("Follow our river from its spring to the sea."),
    gettext_noop("Deserts"): gettext_noop("How plants and people manage with so little."),
    gettext_noop("Cities"): gettext_noop("Plan a town for ten thousand."),
    gettext_noop("Glaciers"): gettext_noop("What the ice leaves behind."),
}
LISTS = {  # by the topics' numbers; the first person is the one shown
    "Amira": "613",
    "Ben": "123",
    "Chidi": "125",
    "Dana": "213",
    "Elif": "152",
    "Finn": "142",
    "Grace": "251",
    "Hugo": "124",
    "Ines": "321",
    "Jamal": "512",
    "Kira": "215",
    "Leo": "154",
    "Mei": "231",
    "Noah": "412",
    "Olga": "521",
    "Pavel": "142",
    "Rosa": "243",
    "Sami": "",
}


def build() -> Member:
    now = timezone.now()
    split = Split(
        title=_("Geography projects, class 8B"), preset="choices", seed=1, is_example=True, link_saved=True
    )
    pupils = [Member(name=name, claimed_at=now, finished_at=now if LISTS[name] else None) for name in LISTS]
    topics = [Item(name=_(name), description=_(about), least=3, quantity=4) for name, about in TOPICS.items()]
    splits.create_split(split, pupils, topics)
    Rating.objects.bulk_create(
        Rating(member=pupil, item=topics[int(number) - 1], value=split.ranks - place)
        for pupil in pupils
        for place, number in enumerate(LISTS[pupil.name])
    )
    lifecycle.open_split(split)
    lifecycle.close(split, without=[pupil.pk for pupil in pupils])
    split.runs.update(is_trial=False)  # nobody is there to publish it
    return pupils[0]
