"""Routes of the estate pages, below the organiser's link and below a member's."""

from django.urls import URLPattern, path

from splitter.views.estate import editing, settling, swaps, things


def _shared(role: str) -> list[URLPattern]:
    return [
        path("things/<int:item>/", things.thing, name=f"{role}-thing"),
        path("photos/<slug:photo>.jpg", things.photo, name=f"{role}-photo"),
        path("photos/small/<slug:photo>.jpg", things.photo, {"small": True}, name=f"{role}-thumbnail"),
        path("sell-or-donate/", settling.leftovers, name=f"{role}-leftovers"),
        path("record.pdf", settling.record, name=f"{role}-record"),
        path("pick-up/<int:member>.pdf", settling.record, name=f"{role}-pick-up"),
    ]


organiser = [
    path("things/", things.catalogue, name="inventory"),
    path("things/add/", editing.add, name="add-things"),
    path("things/upload/", editing.upload, name="upload-photos"),
    path("things/describe/", editing.describe, name="describe"),
    path("things/change/", editing.bulk, name="bulk"),
    path("things/<int:item>/edit/", editing.edit, name="edit-thing"),
    path("things/<int:item>/photos/", editing.add_photos, name="add-photos"),
    path("things/<int:item>/photos/remove/", editing.remove_photo, name="remove-photo"),
    path("appraise/", settling.appraise, name="appraise"),
    path("second-round/", settling.second_round, name="second-round"),
    *_shared("organiser"),
]

member = [
    path("things/", things.catalogue, name="catalogue"),
    path("things/<int:item>/sell/", settling.wish_to_sell, name="wish-to-sell"),
    path("swaps/", swaps.offers, name="swaps"),
    path("swaps/with/<int:number>/", swaps.propose, name="propose"),
    path("swaps/<int:swap>/", swaps.answer, name="answer-swap"),
    path("accept/", swaps.accept, name="accept"),
    *_shared("member"),
]
