import pytest

from splitter.cli import installation, main
from tests.support.seeding import make_split

pytestmark = pytest.mark.django_db


@pytest.fixture(autouse=True)
def _on_the_tests_database(monkeypatch):
    monkeypatch.setattr(installation, "open_existing", lambda data: None)


@pytest.mark.parametrize(("options", "old_status"), [([], 200), (["--end-old"], 410)])
def test_the_host_gives_an_organiser_a_new_link_on_the_record(client, capsys, settings, options, old_status):
    make_split(title="Another")
    _, old, members = make_split(title="Gran's house")
    assert main(["relink", "gran", *options]) == 0
    link = capsys.readouterr().out.splitlines()[-1]
    assert "Gran" in client.get(link.removeprefix(settings.SITE_URL)).text
    assert client.get(f"/o/{old}/").status_code == old_status
    assert "gave the organiser a new link" in client.get(f"/m/{members[0]}/history/").text


def test_an_unclear_title_lists_the_choices(capsys):
    first, second = (make_split(title=title)[0] for title in ("Flat 1", "Flat 2"))
    assert main(["relink", "flat"]) == main(["relink", "house"]) == 2
    assert f"{first.pk}  {first.created_at:%Y-%m-%d}  'Flat 1'" in capsys.readouterr().err
    assert main(["relink", str(second.pk)]) == 0
    assert "Flat 2" in capsys.readouterr().out
