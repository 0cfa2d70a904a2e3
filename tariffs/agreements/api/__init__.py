from tariffs.agreements.api.agreements import Agreements
from tariffs.agreements.api.applications import Applications, Checklists
from tariffs.agreements.api.templates import Templates

ROUTES = [
    ("applications", Applications),
    ("checklists", Checklists),
    ("agreements", Agreements),
    ("agreement-templates", Templates),
]
