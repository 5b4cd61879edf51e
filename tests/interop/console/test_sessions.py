"""Browser sessions and profiles."""

from playwright.sync_api import expect

from .servers import serving
from .visitor import MARKUP


def test_a_session_is_started_with_a_profile_pictured_and_ended(user):
    user.open("Profiles")
    user.press("Create profile")
    user.submit("Create profile", {"Name": MARKUP, "Tags": "eu, shop"})
    expect(user.row(MARKUP).locator("code")).to_have_text(["eu", "shop"])

    user.open("Sessions")
    user.press("Start session")
    user.field("Profile").select_option(label=MARKUP)
    user.submit("Start session", {"Label": "checkout"})
    user.sees_heading("checkout")
    user.sees(MARKUP)
    with serving(lambda *_: (200, {"Content-Type": "text/html"}, b"<h1>Shop</h1>")) as url:
        user.fill({"Address": url})
        user.press("Open")
        picture = user.main.get_by_role("img")
        assert picture.evaluate("image => image.decode().then(() => image.naturalWidth)") > 0
    user.press("End session checkout")
    user.submit("End session")
    user.sees("This session is over")

    user.open("Profiles")
    user.press(f"Delete {MARKUP}")
    user.submit("Delete profile")
    user.sees("No profiles yet")
