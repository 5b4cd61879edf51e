"""What holds for every page."""

import re
from pathlib import Path

from playwright.sync_api import expect

from .visitor import MARKUP

ROOT = Path(__file__).resolve().parents[3]


def test_every_section_fits_a_phone_and_names_its_controls(visit):
    user = visit(viewport={"width": 360, "height": 740}).signed_up(MARKUP * 2)
    user.api("POST", "/v2/api-keys", {"name": "k" * 120, "scopes": ["read", "write"]})
    user.api("POST", "/v2/team/invites", {"email": "a" * 60 + "@example.com"})
    sections = user.page.locator("nav a:not([target])").all_text_contents()
    assert len(sections) > 10
    for section in sections:
        user.press("Menu")
        user.open(section)
        expect(user.main).to_be_focused()
        expect(user.page.locator("[aria-busy]")).to_have_count(0)
        expect(user.page.get_by_role("alert")).to_have_count(0)
        assert user.page.evaluate("document.documentElement.scrollWidth") == 360, section
        overflow = "cards => cards.filter(card => card.scrollWidth > card.clientWidth).length"
        assert user.page.locator(".card").evaluate_all(overflow) == 0, section
        unnamed = r"^ *- (button|link|textbox|combobox|switch|radio)\b(?! \")"
        assert not re.search(unnamed, user.main.aria_snapshot(), re.MULTILINE), section


def test_the_console_calls_v2_alone(user):
    """Any test fails on a request outside /v2. This one shows that such a request is noticed."""
    calls = []
    user.context.on("request", lambda request: calls.append(request.url))
    sections = user.page.locator("nav a:not([target])").all_text_contents()
    for section in sections:
        user.open(section)
        expect(user.page.locator("[aria-busy]")).to_have_count(0)
    assert sum("/v2/" in url for url in calls) >= len(sections)
    assert user.errors == []
    for source in (ROOT / "gateway/console").rglob("*.js"):
        assert not re.search(r"/v1\b", source.read_text()), source

    user.page.evaluate("fetch('/v1/platform/git-providers/capabilities').then(it => it.status)")
    assert "a request outside /v2" in user.errors.pop()


def test_a_dialog_gives_the_focus_back(user):
    user.open("Team")
    invite = user.page.get_by_role("button", name="Invite member")
    invite.press("Enter")
    expect(user.field("Email")).to_be_focused()
    user.page.keyboard.press("Escape")
    expect(invite).to_be_focused()
    user.page.go_back()
    user.sees_heading("Usage")


def test_every_action_of_the_platform_has_a_sentence(visit):
    page = visit().page
    page.goto("/login")
    worded = page.evaluate(
        "import('/console/pages/audit/sentences.js').then(it => Object.keys(it.SENTENCES))"
    )
    recorded = (ROOT / "crates/api/src/catalog.rs").read_text().partition("EventType:")[0]
    assert set(re.findall(r'"(\w+\.\w+)"', recorded)) <= set(worded)
