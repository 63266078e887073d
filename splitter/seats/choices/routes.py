"""Routes of one choice each, below the organiser's link and below a member's."""

from django.urls import path

from .views import choosing, groups, lists

organiser = [
    path("choices/", lists.choices, name="choices"),
    path("choices/<int:item>/", lists.choice, name="choice"),
    path("class/", lists.everyone, name="class"),
    path("class/<int:member>/", lists.place, name="place"),
    path("class/invitations.<slug:format>", lists.invitations, name="class-invitations"),
    path("groups/", groups.printable, name="groups"),
    path("groups/again/", groups.again, name="place-again"),
    path("groups/publish/", groups.publish, name="publish-groups"),
    path("groups.<slug:format>", groups.download, name="groups-file"),
]

member = [path("choose/", choosing.choose, name="choose")]
