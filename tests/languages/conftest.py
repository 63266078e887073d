import pytest

from splitter.text import language

from .catalogues import PSEUDO, compile_pseudo, extract


@pytest.fixture(scope="session")
def extracted(tmp_path_factory):
    """The source's messages, and the folder of the pseudo-language."""
    folder = tmp_path_factory.mktemp("messages")
    catalogue = extract(folder)
    compile_pseudo(catalogue, folder)
    return catalogue, folder / "locale"


@pytest.fixture
def pseudo(extracted, settings, monkeypatch):
    """The site offers the pseudo-language, whose code this is."""
    settings.LOCALE_PATHS = [*settings.LOCALE_PATHS, extracted[1]]
    settings.LANGUAGES = [*settings.LANGUAGES, (PSEUDO, PSEUDO)]
    compiled = language.compiled() | {PSEUDO: extracted[1] / PSEUDO / "LC_MESSAGES" / "django.mo"}
    monkeypatch.setattr(language, "compiled", lambda: compiled)
    language._catalogues.cache_clear()
    yield PSEUDO
    language._catalogues.cache_clear()
