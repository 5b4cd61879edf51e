"""One person at a browser."""

import re
from contextlib import contextmanager
from urllib.parse import urlsplit

from playwright.sync_api import expect

PATIENCE_MILLISECONDS = 60_000
PASSWORD = "a long passphrase"
MARKUP = '<img src=x onerror="alert(1)"> & <b>Co</b>'


class Visitor:
    def __init__(self, platform, context):
        self.platform, self.context = platform, context
        self.email = platform.new_address()
        self.token = None
        self.errors = []
        self.refusals = ()
        context.set_default_timeout(PATIENCE_MILLISECONDS)
        context.on("console", self.note_message)
        context.on("weberror", lambda error: self.errors.append(str(error.error)))
        context.on("request", self.note_request)
        self.page = context.new_page()

    def note_message(self, message):
        expected = any(cause in message.text for cause in self.refusals)
        if message.type == "error" and not expected:
            self.errors.append(f"{message.text} ({message.location['url']})")

    def note_request(self, request):
        if not request.url.startswith(("http://127.0.0.1:", "data:", "blob:")):
            self.errors.append(f"a request left for {request.url}")
        elif request.url.startswith(self.platform.url + "/"):
            path = urlsplit(request.url).path
            is_call = request.resource_type in ("fetch", "xhr", "eventsource")
            is_old = path.startswith("/v1/")
            if is_old or (is_call and not path.startswith("/v2/")):
                self.errors.append(f"a request outside /v2: {request.url}")

    @contextmanager
    def refused(self, *causes):
        """Chromium logs every failed request. These statuses or causes are what the test wants."""
        self.refusals = [f"status of {c}" if isinstance(c, int) else c for c in causes]
        yield
        self.refusals = ()

    @property
    def dialog(self):
        return self.page.get_by_role("dialog")

    @property
    def main(self):
        return self.page.get_by_role("main")

    @property
    def front(self):
        """What can be used just now."""
        return self.page.locator("dialog[open], body:not(:has(dialog[open]))")

    def press(self, name):
        self.front.get_by_role("button", name=name, exact=True).click()

    def follow(self, name):
        self.front.get_by_role("link", name=name, exact=True).click()

    def open(self, section):
        self.page.get_by_role("navigation").get_by_role("link", name=section).click()
        self.sees_heading(section)

    def field(self, label):
        return self.front.get_by_label(label, exact=True)

    def fill(self, values):
        for label, value in values.items():
            self.field(label).fill(value)

    def submit(self, button, values=None):
        """Fills the open dialog, and waits for it to be accepted."""
        title = self.dialog.get_by_role("heading").inner_text()
        self.fill(values or {})
        self.press(button)
        expect(self.page.get_by_role("dialog", name=title, exact=True)).to_have_count(0)

    def sees(self, text):
        expect(self.page.get_by_text(text).filter(visible=True).first).to_be_visible()

    def sees_heading(self, text):
        expect(self.page.get_by_role("heading", level=1)).to_have_text(text)

    def row(self, text):
        return self.main.get_by_role("row").filter(has_text=text)

    def stored(self, name):
        return self.page.evaluate("name => localStorage.getItem(name)", name)

    def mailed_links(self):
        """Oldest first."""
        mails = self.platform.mails_to(self.email)
        text = "\n".join(mail.get_body(["plain"]).get_content() for mail in mails)
        return re.findall(rf"{re.escape(self.platform.url)}\S*", text)

    def open_mailed_link(self, path):
        """In a new tab, as a mail program does."""
        self.page.close()
        self.page = self.context.new_page()
        self.page.goto([link for link in self.mailed_links() if f"{path}?token=" in link][-1])

    def sign_up(self, name):
        self.sees_heading("Create your account")
        self.fill({"Name": name, "Email": self.email, "Password": PASSWORD})
        self.press("Create account")
        self.sees_heading("Check your email")
        self.open_mailed_link("/verify-email")
        self.press("Verify email")

    def sign_in(self, password=PASSWORD):
        self.sees_heading("Sign in")
        self.fill({"Email": self.email, "Password": password})
        self.press("Sign in")

    def register(self, name="Ada"):
        """Makes the account through the API."""
        body = {"email": self.email, "password": PASSWORD, "name": name}
        self.api("POST", "/v2/auth/signup", body)
        token = self.platform.mailed_token(self.email)
        session = self.api("POST", "/v2/auth/verify-email", {"token": token})["session"]
        self.id, self.token = session["account_id"], session["token"]
        return self

    def signed_up(self, name="Ada", tier="api_builder"):
        self.register(name)
        self.platform.staff("PATCH", f"/v1/admin/accounts/{self.id}", {"tier": tier})
        self.page.goto("/login")
        self.sign_in()
        self.sees_heading("Usage")
        return self

    def api(self, method, path, body=None, acting_as=None):
        headers = {"authorization": f"Bearer {self.token}"} if self.token else {}
        if acting_as:
            headers["x-driftstack-account"] = acting_as.id
        url = self.platform.url + path
        response = self.platform.http.request(method, url, json=body, headers=headers)
        assert response.is_success, response.text
        return response.json() if response.content else None

    def join(self, owner, role):
        owner.api("POST", "/v2/team/invites", {"email": self.email, "role": role})
        self.open_mailed_link("/team/accept")
        self.press("Accept invitation")
        expect(self.field("Acting as")).to_have_value(owner.id)
