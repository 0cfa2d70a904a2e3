import email
import email.policy
import smtplib
from contextlib import suppress

from django.core import mail
from django.db import transaction

from portal.errors import Refusal
from portal.notifications import outbox
from portal.notifications.models import Mail
from portal.notifications.services import notify
from portal.tenancy.models import Customer, Membership
from portal.tenancy.roles import Party, Permit, Role
from tests.region import api_client, mailed_link

TRADE = Permit(Party.CUSTOMER, Role.TRADER)


def subjects(seat, query=""):
    return [row["subject"] for row in api_client(seat.user).get(f"/api/v1/notifications/{query}").json()["results"]]


def test_only_the_partys_holders_of_the_role_are_told(region):
    trader, clerk = region.member("ACME", ["trader"]), region.member("ACME", ["billing"])
    rival, desk = region.member("BOLT"), region.member()
    notify(trader.customer, [TRADE], "An offer", "It lapses soon.", "/requests/")
    notify(trader.customer, [], "For all")
    notify(None, [], "For the desk")
    assert [subjects(seat) for seat in (trader, clerk, rival, desk)] == [
        ["For all", "An offer"],
        ["For all"],
        [],
        ["For the desk"],
    ]
    assert mail.outbox == []
    region.work()
    assert len(mail.outbox) == 4 and not Mail.objects.exists()
    assert (mail.outbox[0].to, mail.outbox[0].subject) == ([trader.user.email], "[Wheelage] An offer")
    assert "http://127.0.0.1:8000/requests/" in mail.outbox[0].body


def test_the_top_bar_counts_what_is_unread(region):
    site, colleague = region.browser("ACME"), region.browser("ACME")
    for subject in ("One", "Two", "<b>Three</b>"):
        notify(site.member.customer, [], subject, url="/team/")
    page = site.get("/notifications/")
    assert '>3<span class="unseen"> unread' in page.text and "<strong>&lt;b&gt;Three" in page.text
    assert "<b>Three" not in page.text
    opening = f"/notifications/{page.context['table'].data[0].pk}/open/"
    assert colleague.post(opening).status_code == 404
    assert site.post(opening).url == "/team/"
    assert subjects(site.member, "?state=unread") == ["Two", "One"]
    site.post("/notifications/read/")
    assert " unread</span>" not in site.get("/").text
    assert len(subjects(colleague.member, "?state=unread")) == 3


def test_no_mail_goes_for_work_rolled_back_or_withheld_or_to_someone_who_wants_none(region):
    seat = region.member("ACME")
    with suppress(Refusal), transaction.atomic():
        notify(seat.customer, [], "Rolled back")
        raise Refusal("No.")
    with outbox.withheld():
        notify(seat.customer, [], "In the demo")
    api_client(seat.user).put("/api/v1/users/me/", {"name": "Quiet", "wants_mail": False})
    notify(seat.customer, [], "Site only")
    region.work()
    assert mail.outbox == [] and subjects(seat) == ["Site only", "In the demo"]


def test_a_subject_cannot_add_a_header_to_the_saved_message(region, settings, tmp_path):
    settings.EMAIL_BACKEND, settings.EMAIL_FILE_PATH = "portal.notifications.folder.FolderBackend", tmp_path
    notify(region.member("ACME").customer, [], "Café\r\nBcc: other@example.com")
    region.work()
    [file] = tmp_path.iterdir()
    message = email.message_from_bytes(file.read_bytes(), policy=email.policy.default)
    assert message["Subject"] == "[Wheelage] Café Bcc: other@example.com" and message["Bcc"] is None


def test_mail_that_the_server_refuses_is_tried_again_later(region, settings, monkeypatch):
    sent, outages = [], [ConnectionRefusedError(), smtplib.SMTPServerDisconnected()]

    class MailServer:
        def __init__(self, *address, **options):
            if outages:
                raise outages.pop()

        def sendmail(self, sender, recipients, message):
            sent.append(recipients)

        def quit(self):
            pass

    monkeypatch.setattr(smtplib, "SMTP", MailServer)
    monkeypatch.setattr(mail.DNS_NAME, "_fqdn", "wheelage.invalid", raising=False)
    settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
    seat = region.member("ACME")
    notify(seat.customer, [], "News")
    for time in ("09:00", "09:01", "09:02"):
        region.at(f"2026-02-02 {time}").work()
        assert sent == []
    region.at("2026-02-02 09:03").work()
    assert sent == [[seat.user.email]]


def test_a_mailed_link_leads_through_the_switch_to_its_company(region):
    site, bolt = region.browser("ACME"), Customer.objects.get(code="BOLT")
    seat = Membership.objects.create(user=site.member.user, customer=bolt, roles=["trader"])
    page = region.request(customer="BOLT").get_absolute_url()
    notify(bolt, [], "An offer", url=page)
    link = mailed_link(region, seat.user.email)
    assert f"Act for {bolt}" in site.get(link).text and site.get(page).status_code == 404
    assert site.post(link).url == page and site.get(page).status_code == 200
    assert site.get(link).url == page
    for elsewhere in ("https://elsewhere.invalid/", "//elsewhere.invalid/", "nowhere"):
        assert site.post(f"/act-for/{seat.pk}/?next={elsewhere}").url == "/"
