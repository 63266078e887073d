"""Trying an example."""

from __future__ import annotations

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from splitter import examples
from splitter.hosting import throttle


def example(request: HttpRequest) -> HttpResponse:
    if request.method != "POST":
        return render(request, "examples/choose.html")
    name = request.POST.get("example", "")
    if name not in examples.NAMES:
        context = {"title": "No such example", "reason": f"The examples are {', '.join(examples.NAMES)}."}
        return render(request, "web/errors/refused.html", context, status=400)
    throttle.spend(request, "example")
    return redirect("member", examples.make(name))
