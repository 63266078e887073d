"""Signing in through a real OpenID Connect provider on loopback."""

from contextlib import ExitStack

import oidc_provider_mock
import pytest
from playwright.sync_api import expect

from tests.browser.steps import look, press, tap
from tests.support.site import Site

pytestmark = [pytest.mark.one_database, pytest.mark.filterwarnings("ignore::DeprecationWarning")]

ACCOUNTS = {
    "ana": {"email": "Ana@mill.example", "email_verified": True},
    "ana-again": {"email": "ana@mill.example", "email_verified": True},
    "ben": {"email": "ben@mill.example", "email_verified": False},
    "zed": {"email": "zed@mill.example", "email_verified": True},
}


@pytest.fixture(scope="module")
def campus(tmp_path_factory):
    users = [oidc_provider_mock.User(sub=name, claims=claims) for name, claims in ACCOUNTS.items()]
    with pytest.MonkeyPatch.context() as patch, ExitStack() as running:
        patch.setenv("AUTHLIB_INSECURE_TRANSPORT", "1")  # for the provider, which has no certificate
        server = running.enter_context(
            oidc_provider_mock.run_server_in_thread(require_nonce=True, user_claims=users)
        )
        variables = {
            "ISSUER": f"http://localhost:{server.server_port}",
            "CLIENT_ID": "evenhand",
            "CLIENT_SECRET": "s",
        }
        variables = {f"EVENHAND_OIDC_{name}": value for name, value in variables.items()}
        with Site(
            tmp_path_factory.mktemp("campus") / "data", EVENHAND_OIDC_NAME="Mill ID", **variables
        ) as site:
            made = site.call("described_split", preset="courses", rated=False)
            site.rows("DELETE FROM splitter_link WHERE member_id IS NOT NULL")
            site.rows("DELETE FROM splitter_visit")
            site.rows("UPDATE splitter_member SET claimed_at = NULL")
            for number, name in ((1, "ana"), (2, "ben")):
                site.rows(
                    f"UPDATE splitter_member SET email = '{name}@mill.example' WHERE name = 'Person {number}'"
                )
            ((invitation,),) = site.rows("SELECT invitation FROM splitter_member WHERE name = 'Person 1'")
            site.organiser, site.invitation = (
                f"{site.url}/o/{made['organiser']}/",
                f"{site.url}/i/{invitation}/",
            )
            site.stop_provider = running.close
            yield site


@pytest.fixture
def visitor(browser, campus):
    """The provider's own page asks for a style sheet from elsewhere, which is not fetched."""
    with ExitStack() as contexts:

        def open_page():
            context = contexts.enter_context(browser.new_context(viewport={"width": 360, "height": 800}))
            context.route(
                lambda url: not url.startswith(("http://127.0.0.1", "http://localhost")), lambda r: r.abort()
            )
            return context.new_page()

        yield open_page


def sign_in(page, link, account):
    page.goto(link)
    press(page, "Sign in with Mill ID")
    page.get_by_role("button", name=account, exact=True).first.click()


def refused(page, site, words):
    expect(page.get_by_role("heading", name="You are not signed in")).to_be_visible()
    expect(page.get_by_text(words)).to_be_visible()
    assert "links" not in {cookie["name"] for cookie in page.context.cookies(site.url)}


def test_signing_in_leads_those_on_the_roster_to_their_page_and_nobody_else(campus, visitor):
    registrar = visitor()
    registrar.goto(f"{campus.organiser}rules/")
    press(registrar, "Signing in")
    expect(registrar.get_by_text("and so cannot sign in: Person 3.")).to_be_visible()
    press(registrar, "Have everyone sign in")
    link = registrar.get_by_role("textbox", name="the link for everyone").input_value()
    look(registrar)

    phone, replies = visitor(), []
    phone.on("request", lambda request: "/signed-in/?" in request.url and replies.append(request.url))
    phone.goto(campus.invitation)
    look(phone)
    expect(phone.get_by_role("button", name="This is me")).to_have_count(0)
    sign_in(phone, campus.invitation, "ana")
    with phone.expect_response("**/save/"):
        tap(phone, "Thing 2", "Must have")

    laptop = visitor()
    sign_in(laptop, link, "ana")
    expect(laptop.get_by_role("group", name="Thing 2").get_by_role("radio", name="Must have")).to_be_checked()
    phone.reload()
    for page in (phone, laptop):
        expect(page.get_by_text("has also been opened")).to_have_count(0)

    for account, words in (
        ("zed", "You signed in as zed@mill.example, who is not on this list."),
        ("ben", "has not confirmed that ben@mill.example is yours"),
        ("ana-again", "Another account has signed in under your name."),
        ("Deny", "Signing in was cancelled"),
    ):
        stranger = visitor()
        sign_in(stranger, campus.invitation, account)
        refused(stranger, campus, words)
    look(stranger)

    stranger.goto(replies[0])
    refused(stranger, campus, "This reply has been used already")
    phone.context.clear_cookies(name="links")
    phone.goto(replies[0])
    refused(phone, campus, "This reply has been used already")

    stranger.goto(link)
    with stranger.expect_request("**/oauth2/authorize?*") as asked:
        press(stranger, "Sign in with Mill ID")
    state = asked.value.url.partition("state=")[2].partition("&")[0]
    campus.stop_provider()
    stranger.goto(f"{campus.url}/signed-in/?state={state}&code=any")
    refused(stranger, campus, "The sign-in service is not answering.")
    assert campus.rows("SELECT name FROM splitter_member WHERE claimed_at IS NOT NULL") == [("Person 1",)]
