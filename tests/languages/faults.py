"""What can be wrong with a translation without anyone reading it."""

import re
from collections import Counter

PLACEHOLDER = re.compile(r"%\(\w+\)[-.\d]*[a-z]|%[sd]|\{\w+\}")
MARKUP = re.compile(r'<[^<>]*>|&\w+;|[<>"&]')  # a template does not escape what is translated


def faults(source, translations):
    """`source` is a message's one or two English forms."""
    if not all(translations):
        return ["is not translated"]
    found = []
    first, last = (set(PLACEHOLDER.findall(text)) for text in (source[0], source[-1]))
    for number, text in enumerate(translations):
        english = source[0 if number == 0 else -1]
        used = set(PLACEHOLDER.findall(text))
        # Where English says “one”, another language may need the number, or do without it.
        needed = first & last if number == 0 else last
        if number == 0 and len(source) > 1:
            needed -= {"%(count)s", "%(count)d", "%(counter)s"}
        if not needed <= used <= first | last:
            found.append(f"has the placeholders {sorted(used)}, not {sorted(PLACEHOLDER.findall(english))}")
        if _has_stray_percent(text) and not _has_stray_percent(english):
            found.append("has a % that must be written %%")
        if "%%" in text and "%" not in english:
            found.append("has a %% that would be shown as it is")
        if Counter(MARKUP.findall(text)) - Counter(MARKUP.findall(english)) or _tags(text) != _tags(english):
            found.append('has other markup than the English, or a bare ", <, > or &')
    return found


def _has_stray_percent(text):
    return "%" in PLACEHOLDER.sub("", text.replace("%%", ""))


def _tags(text):
    return sorted(re.findall(r"</?[a-z][^<>]*>", text))
