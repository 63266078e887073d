"""Routes of money, bids and sales."""

from django.urls import path

from . import bid_views, setup_views, views

both = [
    path("sell-or-donate/", views.leftovers, name="leftovers"),
]
organiser = [
    path("money/", setup_views.money, name="money"),
    path("money/question/", setup_views.question, name="money-question"),
    path("money/valuable/", setup_views.mark_valuable, name="mark-valuable"),
    path("money/remove/", setup_views.remove_sum, name="remove-sum"),
    path("money/proceeds/", setup_views.enter_proceeds, name="proceeds"),
    path("round/extend/", bid_views.extend_round, name="extend-round"),
    path("appraise/", views.appraise, name="appraise"),
    path("second-round/", views.start_second_round, name="second-round"),
]
member = [
    path("money/", setup_views.member_money, name="member-money"),
    path("bids/", bid_views.bids, name="bids"),
    path("round/", bid_views.round_of_bids, name="round"),
    path("things/<int:item>/sell/", views.wish_to_sell, name="wish-to-sell"),
]
