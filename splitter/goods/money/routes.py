"""Routes of sales and the ledger."""

from django.urls import path

from . import views

both = [
    path("sell-or-donate/", views.leftovers, name="leftovers"),
]


organiser = [
    path("appraise/", views.appraise, name="appraise"),
    path("second-round/", views.second_round, name="second-round"),
]
member = [
    path("things/<int:item>/sell/", views.wish_to_sell, name="wish-to-sell"),
]
