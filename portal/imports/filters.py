from portal.imports.models import Upload
from portal.ui.lists import Filters, choice_filter, code_filter


class UploadFilters(Filters):
    kind = code_filter("kind", "Table")
    status = choice_filter("status", "Status", Upload.Status.choices)
