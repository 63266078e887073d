"""Routes of imports and downloads, below the organiser's link and below a member's."""

from django.urls import URLPattern, path

from splitter.views import downloads, imports


def _shared(role: str) -> list[URLPattern]:
    return [
        path("download/problem.json", downloads.full, {"part": "problem"}, name=f"{role}-full-problem"),
        path("download/result.json", downloads.full, {"part": "result"}, name=f"{role}-full-result"),
        path("download/result.<slug:format>", downloads.result, name=f"{role}-result-file"),
        path("download/values.<slug:format>", downloads.values, name=f"{role}-values-file"),
    ]


organiser = [
    path("import/<slug:kind>/", imports.import_table, name="import"),
    path("import/<slug:kind>/blank.<slug:format>", imports.blank, name="blank-table"),
    *_shared("organiser"),
]

member = [
    path("download/receipt.json", downloads.receipt, name="receipt"),
    path("open-values/", downloads.consent, name="open-values"),
    *_shared("member"),
]
