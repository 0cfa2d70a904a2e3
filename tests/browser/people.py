"""A person at a browser, who finds things by their words."""

import re

from playwright.sync_api import expect

from tests.pdfs import text_of
from tests.region import PASSWORD


class Person:
    def __init__(self, page, server):
        self.page, self.server = page, server
        self.main = page.locator("main")

    def go(self, address):
        self.page.goto(address)
        return self

    def menu(self, label):
        menu = self.page.get_by_role("navigation", name="Main")
        link = self.page.locator("a").filter(has_text=re.compile(f"^{re.escape(label)}$"))
        if not menu.locator(link).is_visible():
            menu.locator("details", has=link).locator("summary").click()
        menu.locator(link).click()
        return self

    def click(self, label):
        name = re.compile(f"^{re.escape(label)}")
        self.main.get_by_role("button", name=name).or_(self.main.get_by_role("link", name=name)).first.click()
        return self

    def fill(self, fields):
        for label, value in fields.items():
            field = self.main.get_by_label(re.compile(rf"^\s*{re.escape(label)}")).filter(visible=True).first
            if value is True:
                field.check()
            elif field.evaluate("field => field.tagName") == "SELECT":
                field.select_option(label=value)
            elif field.get_attribute("type") == "file":
                field.set_input_files(value)
            else:
                field.fill(value)
        return self

    def sees(self, *texts):
        for text in texts:
            expect(self.main).to_contain_text(text)
        return self

    def downloads_pdf(self):
        with self.page.expect_download(timeout=60_000) as download:
            self.click("Download PDF")
        return text_of(download.value.path().read_bytes())

    def signs_up(self, name, email):
        self.click("Create an account").fill({"Your name": name, "Email": email, "Password": PASSWORD})
        self.click("Create account").sees("Check your e-mail", str(self.server.home / "mail"))
        return self.go(self.server.mailed_link(email, "/confirm-email/")).click("Confirm")

    def signs_in(self, email, password=PASSWORD):
        return self.go("/").fill({"Email": email, "Password": password}).click("Sign in")


def person_at_the_desk(server, person):
    link = re.search(r"http\S+/setup/\S+", server.start().output)[0]
    desk = person().go(link).fill({"Your name": "Ada", "Email": "ada@example.com", "Password": PASSWORD})
    return desk.click("Create administrator")


def joins(person, inviter, name, email):
    inviter.fill({"Email": email}).click("Invite")
    return person().go(inviter.main.locator("code").inner_text()).signs_up(name, email).click("Accept invitation")
