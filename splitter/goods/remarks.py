"""The pages on which a member questions the list or objects to the result, and the organiser answers."""

from __future__ import annotations

from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _

from splitter.core import remarks
from splitter.text.names import tidy
from splitter.web.access import (
    Viewer,
    for_member,
    for_organiser,
    outcome_of,
    page,
    posted_number,
    refusals_on,
)


class TextForm(forms.Form):
    text = forms.CharField(max_length=500, widget=forms.Textarea({"rows": 3}))

    def __init__(self, request: HttpRequest, label: str, is_sent: bool = True, **options: Any) -> None:
        super().__init__(request.POST if request.method == "POST" and is_sent else None, **options)
        self.fields["text"].label = label

    def clean_text(self) -> str:
        if not (text := tidy(self.cleaned_data["text"])):
            raise forms.ValidationError(_("Please write a few words."))
        return text


@for_member(needs="bundles")
def questions(request: HttpRequest, viewer: Viewer, item: int | None = None) -> HttpResponse:
    split, thing = viewer.split, get_object_or_404(viewer.split.items, pk=item) if item else None
    if "take_back" in request.POST:
        remarks.take_back(viewer.member, posted_number(request, "take_back"))
        messages.success(request, _("You have taken that back."))
        return redirect(viewer.home if split.is_closed else viewer.url("questions"))
    form = TextForm(request, _("What makes you doubt it?") if thing else _("What is missing from the list?"))
    if form.is_valid():
        with refusals_on(form):
            remarks.raise_question(viewer.member, form.cleaned_data["text"], thing)
            messages.success(request, _("Thank you. The organiser will see it, and you can go on rating."))
            return redirect(viewer.url("questions"))
    context = {
        "form": form,
        "item": thing,
        "remarks": split.remarks.filter(run=None).select_related("member"),
    }
    return page(request, viewer, "goods/remarks/questions.html", context)


@for_organiser(needs="bundles")
def answers(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    split, answered = viewer.split, posted_number(request, "remark")
    form = TextForm(request, _("Your answer"), auto_id=f"%s_{answered}")
    if form.is_valid():
        remarks.answer(split, answered, form.cleaned_data["text"])
        return redirect(viewer.home)
    rows = [
        (
            one,
            form
            if one.pk == answered
            else TextForm(request, _("Your answer"), False, auto_id=f"%s_{one.pk}"),
        )
        for one in split.remarks.filter(run=None).select_related("member")
    ]
    return page(request, viewer, "goods/remarks/answers.html", {"rows": rows})


@for_member(needs="bundles")
def objection(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    outcome_of(viewer)
    form = TextForm(request, _("What do you object to?"))
    if form.is_valid():
        with refusals_on(form):
            remarks.object_to_result(viewer.member, form.cleaned_data["text"])
            messages.success(request, _("Your objection is recorded, and everyone can see it."))
            return redirect(viewer.home)
    return page(request, viewer, "goods/remarks/objection.html", {"form": form})
