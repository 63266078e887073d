"""Routes of the inventory."""

from django.urls import path

from . import catalogue, editing, grouping

both = [
    path("things/<int:item>/", catalogue.thing, name="thing"),
    path("photos/<slug:photo>.jpg", catalogue.photo, name="photo"),
    path("photos/small/<slug:photo>.jpg", catalogue.photo, {"small": True}, name="thumbnail"),
]


organiser = [
    path("things/", catalogue.catalogue, name="inventory"),
    path("things/add/", editing.add, name="add-things"),
    path("things/upload/", editing.upload, name="upload-photos"),
    path("things/describe/", editing.describe, name="describe"),
    path("things/together/", grouping.together, name="together"),
    path("things/change/", editing.bulk, name="bulk"),
    path("things/<int:item>/edit/", editing.edit, name="edit-thing"),
    path("things/<int:item>/photos/", editing.add_photos, name="add-photos"),
    path("things/<int:item>/photos/remove/", editing.remove_photo, name="remove-photo"),
]
member = [
    path("things/", catalogue.catalogue, name="catalogue"),
]
