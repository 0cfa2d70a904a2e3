from typing import Any

import django_tables2 as tables
from django import forms
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse

from portal.imports import services
from portal.imports.filters import UploadFilters
from portal.imports.models import Upload
from portal.imports.spec import Table, table_named, tables_for
from portal.tables.reader import MOST_BYTES
from portal.tables.writer import FORMATS
from portal.tenancy.roles import STAFF
from portal.ui import columns
from portal.ui.lists import ListPage
from portal.ui.menus import Link
from portal.ui.pages import ActionPage, Page, download


class UploadTable(tables.Table):
    filename = tables.Column("File", linkify=True)
    kind = tables.Column("Table")
    status = columns.Status()
    user = tables.Column("By", accessor="user__name")
    created_at = columns.When("Uploaded")


class Uploads(ListPage):
    title = "Imports"
    lead = "Tables loaded from CSV or Excel files. Each is previewed first, and loads whole or not at all."
    empty = "Nothing has been imported through the site. Choose “Import a table” to start."
    parties = STAFF
    model = Upload
    related = ("user", "provider")
    table_class = UploadTable
    filters = UploadFilters
    links = (Link("Import a table", "import-new"),)

    def rows(self) -> QuerySet[Upload]:
        return super().rows().defer("content")


class UploadForm(forms.Form):
    kind = forms.ChoiceField(label="Table")
    file = forms.FileField(help_text=f"CSV or xlsx, or a MATPOWER case for the grid. Up to {MOST_BYTES // 2**20} MB.")


class NewUpload(ActionPage):
    title = "Import a table"
    lead = "You will see what would change before anything does."
    template_name = "imports/new.html"
    parties = STAFF
    form_class = UploadForm
    button = "Preview"

    def tables(self) -> list[Table]:
        return tables_for(self.actor)

    def get_initial(self) -> dict[str, Any]:
        return {"kind": self.request.GET.get("kind")}

    def get_form(self, form_class: Any = None) -> Any:
        form = super().get_form()
        form.fields["kind"].choices = [(table.kind, table.kind) for table in self.tables()]
        return form

    def perform(self, values: dict[str, Any]) -> Upload:
        return services.upload(self.actor, **values)


class UploadPage(ActionPage):
    title = "{record}"
    template_name = "imports/upload.html"
    parties = STAFF
    model = Upload

    def may_load(self) -> bool:
        return self.record.status == Upload.Status.READY and self.actor.can(*table_named(self.record.kind).permits)

    def perform(self, values: dict[str, Any]) -> Upload:
        return services.approve(self.actor, self.record)


class BlankTable(Page):
    parties = STAFF

    def get(self, request: HttpRequest, kind: str) -> HttpResponse:
        for table in tables_for(self.actor):
            if table.kind == kind and table.columns:
                write, content_type = FORMATS["csv"]
                return download(write([[column.name for column in table.columns]]), f"{kind}.csv", content_type)
        raise Http404
