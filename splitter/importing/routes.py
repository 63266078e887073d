"""Routes of imports."""

from django.urls import path

from . import views

organiser = [
    path("import/<slug:kind>/", views.import_table, name="import"),
    path("import/<slug:kind>/blank.<slug:format>", views.blank, name="blank-table"),
]
