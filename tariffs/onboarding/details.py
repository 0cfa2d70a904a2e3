"""What a provider states about itself, and how each detail is read at every door."""

from dataclasses import dataclass

from portal.tables.cells import Reader, Text, email, zip_code
from portal.tenancy.companies import duns


@dataclass(frozen=True)
class Detail:
    label: str
    read: Reader
    required: bool = False


DETAILS = {
    "name": Detail("Legal name", Text(200), required=True),
    "duns": Detail("DUNS number", duns),
    "ferc_company_id": Detail("FERC company identifier", Text(12)),
    "address": Detail("Street address", Text(200)),
    "city": Detail("City", Text(100)),
    "state": Detail("State", Text(40)),
    "zip": Detail("ZIP code", zip_code),
    "contact_name": Detail("Contact's name", Text(120)),
    "contact_title": Detail("Contact's title", Text(120)),
    "phone": Detail("Phone", Text(40)),
    "email": Detail("Contact's e-mail", email),
}
