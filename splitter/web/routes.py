"""Routes that every kind of split has, below the organiser's link and below a member's."""

from django.urls import path

from . import heavy
from .views import colleagues, devices, downloads, languages, lists, rating, shared, sign_in
from .views import member as members
from .views import organiser as organisers

both = [
    path("status/", shared.status, name="status"),
    path("history/", shared.history, name="history"),
    path("retry/", shared.retry, name="retry"),
    path("keep/", shared.keep, name="keep"),
    path("hand-on/", devices.hand_on, name="hand-on"),
    path("download/problem.json", downloads.full, {"part": "problem"}, name="full-problem"),
    path("download/result.json", downloads.full, {"part": "result"}, name="full-result"),
    path("download/values.<slug:format>", downloads.values, name="values-file"),
    path("work/<slug:name>/", heavy.waiting_page, name="work"),
    path("language/", languages.on_link, name="language"),
    path("switch/", shared.switch, name="switch"),
]


organiser = [
    path("", organisers.home, name="organiser"),
    path("link/", organisers.link, name="organiser-link"),
    path("colleagues/", colleagues.manage, name="colleagues"),
    path("sign-in/", sign_in.switch, name="sign-in"),
    path("me/", organisers.take_part, name="take-part"),
    path("qr.svg", organisers.qr_code, name="group-qr"),
    path("mail/", organisers.send_mail, name="send-mail"),
    path("rules/", organisers.rules, name="rules"),
    path("open/", organisers.open_split, name="open"),
    path("close/", organisers.close, name="close"),
    path("reopen/", organisers.reopen, name="reopen"),
    path("delete/", organisers.delete, name="delete"),
    path("people/", lists.people, name="people"),
    path("people/<int:member>/", lists.person, name="person"),
    path("people/<int:member>/qr.svg", organisers.qr_code, name="qr"),
    path("people/<int:member>/remove/", lists.remove_person, name="remove-person"),
    path("people/<int:member>/reinvite/", lists.reinvite, name="reinvite"),
    path("people/<int:member>/let-back-in/", devices.let_back_in, name="let-back-in"),
    path("items/", lists.items, name="items"),
    path("items/<int:item>/", lists.item, name="item"),
    path("items/<int:item>/remove/", lists.remove_item, name="remove-item"),
]

member = [
    path("", members.home, name="member"),
    path("rate/", rating.rate, name="rate"),
    path("save/", rating.save, name="save"),
    path("appraisals/", rating.from_appraisals, name="from-appraisals"),
    path("paper/", rating.paper, name="paper"),
    path("fine-tune/", rating.fine_tune, name="fine-tune"),
    path("finish/", rating.finish, name="finish"),
    path("reopen/", members.answer_reopening, name="answer-reopening"),
    path("link/", members.link, name="member-link"),
    path("link/replace/", members.replace_link, name="replace-link"),
    path("link/accept/", members.accept_visits, name="accept-visits"),
    path("withdraw/", members.withdraw, name="withdraw"),
    path("rejoin/", members.rejoin, name="rejoin"),
    path("download/receipt.json", downloads.receipt, name="receipt"),
    path("download/my-data.json", downloads.own_data, name="own-data"),
    path("open-values/", downloads.consent, name="open-values"),
]
