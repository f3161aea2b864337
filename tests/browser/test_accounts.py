"""An administrator signs in, invites a viewer and shares a run."""

from playwright.sync_api import expect

from blackcod.accounts import users
from tests.browser.pages import overflows, serious_findings, settled
from tests.people import PASSWORD
from tests.servers import finished_run, listening
from tests.studies import small_study


def _issued_link(page, label, button):
    page.get_by_label(label).fill("<b>Spring</b>")
    settled(page)
    page.get_by_role("button", name=button).click()
    expect(page.get_by_role("rowheader", name="<b>Spring</b>")).to_be_visible()
    assert serious_findings(page) == []
    return page.locator("#secret-text").input_value()


def test_from_signing_in_to_an_invitation_and_a_revoked_link(page, tmp_path):
    page.expected_statuses = {401, 404}
    page.on("dialog", lambda dialog: dialog.accept())
    with listening(tmp_path, small_study()) as client:
        run = f"{client.base_url}/runs/{finished_run(client)}"
        users.add_user(client.service.database, "Chair", PASSWORD)

        page.goto(f"{run}/summary")
        page.get_by_label("Name").fill("chair")
        page.get_by_label("Password").fill("not the password")
        page.get_by_role("button", name="Sign in").click()
        expect(page.get_by_text("The name or the password is wrong")).to_be_visible()
        assert serious_findings(page) == []
        page.get_by_label("Password").fill(PASSWORD)
        page.get_by_role("button", name="Sign in").click()
        expect(page).to_have_url(f"{run}/summary")

        page.get_by_role("link", name="Share", exact=True).click()
        shared = _issued_link(page, "What it is for", "Make a link")
        page.get_by_role("link", name="People").click()
        page.locator("#new-invitation [name=role]").select_option("viewer")
        invitation = _issued_link(page, "Who it is for", "Make an invitation")
        chair = page.context.cookies()

        page.context.clear_cookies()
        page.set_viewport_size({"width": 390, "height": 800})
        page.goto(shared)
        expect(page).to_have_url(f"{run}/summary")
        expect(page.get_by_text("Read-only link")).to_be_visible()
        expect(page.get_by_role("link", name="Meeting")).to_have_attribute(
            "href", f"{run[run.index('/runs') :]}/takeaways"
        )

        page.goto(invitation)
        page.get_by_label("Your name").fill("Secretary")
        page.get_by_label("Choose a password").fill(PASSWORD)
        page.get_by_label("The same again").fill(PASSWORD)
        page.get_by_role("button", name="Make my account").click()
        expect(page.get_by_role("link", name="My account")).to_be_visible()
        page.goto(f"{run}/decision")
        expect(page.get_by_text("Your role lets you read this").first).to_be_visible()
        assert not overflows(page)

        page.context.clear_cookies()
        page.context.add_cookies(chair)
        page.goto(f"{run}/share")
        page.get_by_role("button", name="Revoke").click()
        expect(page.get_by_text("This run has none.")).to_be_visible()
        page.goto(shared)
        expect(page.get_by_text("This link has expired or been revoked")).to_be_visible()
