"""Routes of swaps."""

from django.urls import path

from . import views

member = [
    path("swaps/", views.offers, name="swaps"),
    path("swaps/with/<int:number>/", views.propose, name="propose"),
    path("swaps/<int:swap>/", views.answer, name="answer-swap"),
    path("accept/", views.accept, name="accept"),
]
