import django_tables2 as tables
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.template.loader import render_to_string

from portal.notifications import services
from portal.notifications.filters import NotificationFilters
from portal.notifications.models import Notification
from portal.ui import columns
from portal.ui.lists import ListPage
from portal.ui.pages import Page


class WrappingTime(columns.When):
    """Leaves a phone's width to the subject."""

    def __init__(self, heading: str) -> None:
        super().__init__(heading)
        self.attrs: dict[str, str] = {}


class NotificationTable(tables.Table):
    at = WrappingTime("Time")
    subject = tables.Column()
    id = tables.Column("Action", orderable=False, exclude_from_export=True)

    # A TemplateColumn would run the page's context processors, and their queries, for every cell.
    def render_subject(self, record: Notification) -> str:
        return render_to_string("notifications/subject.html", {"record": record})

    def render_id(self, record: Notification) -> str:
        return render_to_string("notifications/open.html", {"record": record})

    def value_subject(self, record: Notification) -> str:
        return f"{record.subject}\n{record.body}".strip()


class Notifications(ListPage):
    title = "Notifications"
    empty = "There is no news. What concerns your roles will appear here."
    template_name = "notifications/list.html"
    model = Notification
    related = ("provider",)
    table_class = NotificationTable
    filters = NotificationFilters


class Open(Page):
    model = Notification

    def post(self, request: HttpRequest, pk: int) -> HttpResponse:
        services.mark_read(Notification.objects.filter(pk=pk))
        return redirect(self.record.url if self.record.url.startswith("/") else "notifications")


class ReadAll(Page):
    def post(self, request: HttpRequest) -> HttpResponse:
        services.mark_read(Notification.objects.all())
        return redirect("notifications")
