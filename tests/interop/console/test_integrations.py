"""Forms that follow the provider."""

from playwright.sync_api import expect

from .servers import serving


def test_the_form_asks_for_what_the_provider_supports_and_keeps_stored_credentials(user):
    tokens = []

    def list_repositories(request, _):
        tokens.append(request.headers["Authorization"].split()[-1])
        return 401, {"Content-Type": "application/json"}, b"{}"

    user.open("Integrations")
    user.press("Add integration")
    user.field("Credentials").select_option("App")
    expect(user.field("Private key")).to_be_visible()
    user.field("Provider").select_option("git")
    expect(user.field("Webhook secret")).to_have_count(0)
    user.field("Provider").select_option("gitea")
    expect(user.field("Credentials")).to_have_count(0)
    expect(user.field("Webhook secret")).to_be_visible()

    with serving(list_repositories) as url:
        with user.refused(400):
            user.fill({"Name": "Forge", "Server URL": "not a URL", "Token": "secret"})
            user.press("Add integration")
            expect(user.field("Server URL")).to_have_attribute("aria-invalid", "true")
        user.submit("Add integration", {"Server URL": url})
        user.press("Edit Forge")
        user.submit("Save", {"Name": "Renamed"})
        user.press("Test Renamed")
        expect(user.row("Renamed")).to_contain_text("Failed")
    assert set(tokens) == {"secret"}
