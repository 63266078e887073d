"""Routes of the record."""

from django.urls import path

from . import views

both = [
    path("record.pdf", views.record, name="record"),
    path("pick-up/<int:member>.pdf", views.record, name="pick-up"),
    path("download/result.<slug:format>", views.result, name="result-file"),
]
