"""From an empty installation to a provider that sells under rules of its own, in Chromium, against real workers."""

import pytest

from tests.browser.people import joins, person_at_the_desk

pytestmark = pytest.mark.slow

CUSTOMER = {
    "customers": "code,name\nECHO,Echo Solar\n",
    "agreements": "provider,customer,service,effective\nEAST,ECHO,FIRM,2026-01-01\n",
    "credit": "provider,customer,unsecured_limit\nEAST,ECHO,500000\n",
}


def asks_for_march(customer):
    customer.menu("New request").fill({"Path": "MILL to PORT", "Product": "Monthly firm", "Capacity": "10"})
    customer.fill({"Start": "2026-03-01", "Stop": "2026-04-01"}).click("Get a quote")
    return customer.sees("$10,000.00").click("Submit request")


def test_a_provider_is_set_up_and_its_rule_change_takes_effect_on_its_date(server, person):
    server.set_clock("2026-02-02 09:00")
    desk = person_at_the_desk(server, person)
    for name in ("MILL", "PORT"):
        desk.menu("Points").click("Add a point").fill({"Name": name, "Control area": name, "Rate zone": "E1"})
        desk.click("Add point").sees("The point is added")
    desk.menu("Add a provider").fill({"Legal name": "East Fork Lines", "Code": "EAST"}).click("Add provider")

    # Its first user works through the checklist.
    admin = joins(person, desk, "Pat Staff", "pat@example.com")
    admin.click("Continue").sees("1 of 7 steps done")
    admin.click("Edit : Company").fill({"Street address": "4 Example Road", "Phone": "555-0104"}).click("Save")
    admin.click("Add a path").fill({"Receipt point": "MILL", "Delivery point": "PORT", "TTC": "90"}).click("Add path")
    for schedule in ("Schedule 7, firm service", "Schedule 8, non-firm service"):
        admin.menu("Set-up").sees(f"There is no {schedule[:10]} rate").click("Post a rate")
        admin.fill({"Schedule": schedule, "Zone": "E1", "Rate": "12,000", "Effective from": "2026-01-01"})
        admin.click("Post the rate").sees("In force")
    for kind in ("Firm", "Non-firm"):
        text = admin.menu("Set-up").click("Review : Templates").click(f"Edit : {kind}").main.locator("textarea")
        text.fill(text.input_value().partition("\n\n")[2])
        admin.click("Save as a new version").sees("Saved.")
    admin.menu("Set-up").click("Invite : Staff").fill({"Regulatory": True})
    second = joins(person, admin, "Riley Rules", "riley@example.com")

    # A change that contradicts the rulebook is refused. A sound one needs the second person.
    admin.menu("Set-up").click("Confirm : Rulebook")
    admin.fill({"Takes effect on": "2026-02-04", "Reason": "Quicker answers.", "We have checked": True})
    admin.click("Start the draft").click("Monthly firm")
    admin.fill({"Decided without staff": "yes", "Shortest term": "2 years"}).click("Save to the draft")
    admin.sees("the shortest term is longer than the longest").fill({"Shortest term": "1 month or 30 days"})
    admin.click("Save to the draft").click("Propose").sees("who has not edited it").click("Propose")
    admin.sees("It waits for a second person")
    second.menu("Home").click("Review").click("Approve").click("Approve and post").sees("Approved by")
    admin.menu("Set-up").sees("7 of 7 steps done")

    visitor = person(width=390).go("/").click("Tariffs and rates").click("East Fork Lines")
    visitor.sees("The rules change on 2026-02-04", "as recalled")
    assert visitor.page.evaluate("document.documentElement.scrollWidth") <= 390
    visitor.click("Notices").click("Rules change on").sees("Decided without staff: yes, where it was no")

    # Before the date a request waits for staff. From the date it is answered at once, and the earlier one still waits.
    folder = server.folder / "customer"
    folder.mkdir()
    for kind, text in CUSTOMER.items():
        (folder / f"{kind}.csv").write_text(text)
    assert server.run("import", folder).returncode == 0
    customer = joins(person, desk.menu("Customers").click("Invite its first user"), "Eve Trader", "eve@example.com")
    server.set_clock("2026-02-03 23:30")
    earlier = asks_for_march(customer).sees("RECEIVED").page.url
    server.set_clock("2026-02-04 00:01")
    asks_for_march(customer).sees("ACCEPTED")
    assert "RECEIVED" in customer.go(earlier).main.locator("h1").inner_text()
    assert "as recalled" not in visitor.go("/public/providers/EAST/").main.inner_text()
