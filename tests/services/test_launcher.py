import signal
import socket
import subprocess
import sys
import zipfile

import pytest

from tests.support.programs import listens, wait_for
from tests.support.site import ROOT, Site, is_alive
from tests.support.stack import COMPOSE
from tests.support.visitor import Visitor


def test_the_wheel_serves_an_example_outside_the_checkout_and_ctrl_c_stops_it(tmp_path):
    build = [sys.executable, "-m", "hatchling", "build", "--target", "wheel", "--directory", tmp_path]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(tmp_path / "installed")
    site = Site(tmp_path / "Gran's data? 100% é", PYTHONPATH=str(tmp_path / "installed"))
    (site.data / "broker.sqlite3").write_text("What a power cut may leave of the broker's file.")
    with site:
        where = site.python("from django.conf import settings as s; print(*s.STATICFILES_DIRS, s.DEBUG)")
        assert where == f"{(tmp_path / 'installed/splitter/static').resolve()} False"
        visitor = Visitor(site)
        style = visitor.get().text.partition('rel="stylesheet" href="')[2].partition('"')[0]
        assert visitor.get(style).headers["Content-Type"].startswith("text/css")
        member = visitor.post("/examples/", example="flat").headers["Location"]
        wait_for(lambda: "You receive" in visitor.get(member).text, "the example's result")
        assert visitor.get("/media/").status == visitor.get("/static/../secret.key").status == 404

        children = site.processes()
        site.process.send_signal(signal.SIGINT)
        assert site.process.wait() == 0
        wait_for(lambda: not any(map(is_alive, children)), "the children to end")
        assert not listens(site.port)
        assert "Traceback" not in site.log


def test_behind_a_tls_proxy_cookies_are_secure_and_plain_http_is_sent_on(tmp_path):
    with Site(tmp_path / "data", "--only", "web", EVENHAND_SITE_URL="https://bücher.example") as site:
        visitor = Visitor(site)
        visitor.headers["Host"] = "xn--bcher-kva.example"
        assert visitor.get("/new/").headers["Location"] == "https://xn--bcher-kva.example/new/"
        visitor.headers |= {"X-Forwarded-Proto": "https", "Origin": "https://xn--bcher-kva.example"}
        page = visitor.get(visitor.post("/examples/", example="flat").headers["Location"])
        cookies = [*page.headers.get_all("Set-Cookie"), *visitor.get("/new/").headers.get_all("Set-Cookie")]
        assert {cookie.partition("=")[0] for cookie in cookies} >= {"csrftoken", "links"}
        assert all("; Secure" in cookie for cookie in cookies)
        assert "max-age=31536000" in page.headers["Strict-Transport-Security"]
        assert site.health()["worker"] == "down"

        for process in site.processes("web"):
            process.kill()
        visitor.close()
        assert visitor.get("/how/").status == 200  # waits in the socket's queue for the replacement
        visitor.headers["Host"] = "other.example.org"
        assert visitor.get("/how/").status == 400


def test_a_stopped_web_process_is_replaced_and_a_hail_of_signals_ends_all_in_good_order(tmp_path):
    with Site(tmp_path / "data", "--only", "web", EVENHAND_LEASE_SECONDS="2") as site:
        (web,) = site.processes("web")
        web.suspend()
        assert Visitor(site).get("/how/").status == 200
        wait_for(lambda: not is_alive(web), "the stopped process to go")

        wait_for(lambda: Visitor(site).get("/how/").status == 200, "its replacement")
        (web,) = site.processes("web")
        web.suspend()  # so that these are still in the socket's queue
        visitors = [Visitor(site).connection for _ in range(30)]
        for visitor in visitors:
            visitor.request("GET", "/how/")
        for _ in range(20_000):
            site.process.terminate()
        assert [visitor.getresponse().status for visitor in visitors] == [200] * 30
        assert site.process.wait(90) == 0
        assert "Traceback" not in site.log


def test_a_busy_port_is_one_clear_message(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        done = Site(tmp_path / "data").command("serve", "--port", taken.getsockname()[1])
    assert (done.returncode, len(done.stderr.splitlines()), "--port" in done.stderr) == (2, 1, True)


@pytest.mark.parametrize(
    ("variables", "cause"),
    [
        ({"EVENHAND_RETENTION_DAYS": "soon"}, "EVENHAND_RETENTION_DAYS"),
        ({"EVENHAND_DATA": "evenhand.sqlite3"}, "as the data folder"),
        ({}, "not a database"),
    ],
)
def test_a_bad_installation_is_one_clear_message(tmp_path, variables, cause):
    site = Site(tmp_path / "data", **variables)
    (site.data / "evenhand.sqlite3").write_text("A letter, and certainly no SQLite file.")
    done = site.command("serve", "--port", "0")
    assert (done.returncode, len(done.stderr.splitlines()), cause in done.stderr) == (2, 1, True)


def test_the_compose_file_has_health_checks_lasting_volumes_and_no_default_secret():
    services = COMPOSE["services"]
    assert all(services[name]["healthcheck"]["test"] for name in ("web", "worker", "redis", "postgres"))
    assert services["web"]["volumes"] == services["worker"]["volumes"] == ["data:/data"]
    assert set(COMPOSE["volumes"]) == {"data", "postgres"}
    assert services["postgres"]["environment"]["POSTGRES_PASSWORD"].startswith("${POSTGRES_PASSWORD:?")
    published = [port for service in services.values() for port in service.get("ports", [])]
    assert published == ["127.0.0.1:8000:8000"]


def test_the_compose_file_overrules_no_setting_but_the_data_folder():
    variables = dict(COMPOSE["services"]["web"]["environment"])
    assert variables.pop("EVENHAND_DATA") == "/data"
    assert [name for name, value in variables.items() if f"${{{name}:-" not in value] == []


def test_relink_prints_the_address_that_the_site_was_served_at(tmp_path):
    with Site(tmp_path / "data", "--only", "web", EVENHAND_SITE_URL="") as site:
        site.call("described_split", title="Gran's house")
        link = site.command("relink", "gran").stdout.splitlines()[-1]
        assert link.startswith(f"{site.url}/o/")
        assert Visitor(site).get(link.removeprefix(site.url)).status == 200
