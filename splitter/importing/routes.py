"""Routes of imports."""

from django.urls import path

from . import views

organiser = [
    path("undo-import/", views.undo, name="undo-import"),
    path("import/<slug:table>/", views.import_table, name="import"),
    path("import/<slug:table>/blank.<slug:format>", views.blank, name="blank-table"),
]
