"""From an integration to a commit in a real repository, and back."""

import pytest
from playwright.sync_api import expect

from .servers import Repository, serving
from .visitor import MARKUP

PATH = "detections/ssh.xml"


def rules(level):
    return (
        '<group name="ssh,">\n'
        f'  <rule id="100001" level="{level}">\n'
        "    <description>Too many failed logins</description>\n"
        "  </rule>\n"
        "</group>\n"
    )


def on_windows(text):
    return text.replace("\n", "\r\n")


@pytest.fixture
def repository(tmp_path):
    repository = Repository(tmp_path)
    with serving(repository.answer) as repository.url:
        yield repository


def set_level(user, level):
    user.press("Edit ssh.xml")
    user.submit("Save file", {"Content": rules(level)})


def publish(user, message):
    user.press("Publish")
    user.submit("Publish", {"Commit message": message})
    expect(user.row(message)).to_be_visible()


def test_an_edit_is_gated_previewed_published_and_rolled_back(user, repository):
    first = repository.commit("Add the first rule", {PATH: on_windows(rules(5))})
    user.open("Integrations")
    user.press("Add integration")
    user.field("Provider").select_option(label="Plain Git")
    settings = {"Name": "Our Git", "Server URL": repository.url, "Repositories": "rules.git"}
    user.submit("Add integration", settings)
    user.press("Test Our Git")
    expect(user.row("Our Git")).to_contain_text("Works")

    user.open("Projects")
    user.press("Create project")
    user.submit("Create project", {"Name": MARKUP})
    user.sees_heading(MARKUP)
    user.press("Bind to Git")
    expect(user.field("Publishing").get_by_role("option")).to_have_text(["Commit directly"])
    user.fill({"Repository": "rules.git"})
    user.press("Find the folders")
    expect(user.field("Rules folder")).to_have_value("detections/")
    user.fill({"Branch": "missing"})
    user.press("Add binding")
    expect(user.field("Branch")).to_have_attribute("aria-invalid", "true")
    user.submit("Add binding", {"Branch": "main"})
    user.press("Import")
    expect(user.row("Import")).to_contain_text("Succeeded")

    user.follow(MARKUP)
    set_level(user, 99)
    user.press("Review and publish")
    user.sees_heading("Review and publish")
    expect(user.row("rule_level_invalid")).to_contain_text("ssh.xml:2")
    expect(user.page.get_by_role("button", name="Publish", exact=True)).to_be_disabled()
    user.follow("Edit files")
    set_level(user, 10)
    user.press("Review and publish")
    expect(user.main.locator(".removed span")).to_have_text(['-  <rule id="100001" level="5">'])
    expect(user.main.locator(".added span")).to_have_text(['+  <rule id="100001" level="10">'])

    project = user.api("GET", "/v2/platform/projects")["items"][0]
    workspace = (
        f"/v2/platform/projects/{project['id']}/workspaces/{project['default_workspace_id']}"
    )
    unseen = {"kind": "rules", "path": "unseen.xml"}
    user.api("PATCH", workspace, {"put_files": [{**unseen, "content": rules(3)}]})
    user.press("Publish")
    user.press("Publish")
    user.sees("The files have changed since this diff was made")
    user.press("Cancel")
    user.api("PATCH", workspace, {"delete_files": [unseen]})
    publish(user, f"Raise the level for {MARKUP}")
    assert repository.read(PATH) == on_windows(rules(10))

    user.press(f"Roll back to {first[:7]}")
    user.submit("Prepare rollback")
    expect(user.main.locator(".added span")).to_have_text(['+  <rule id="100001" level="5">'])
    publish(user, "Restore the level")
    assert repository.read(PATH) == on_windows(rules(5))
    assert repository.messages()[:2] == ["Restore the level", f"Raise the level for {MARKUP}"]
