"""Finding companies by code, and reading the numbers that identify them."""

import re
from typing import TypeVar

from portal.errors import Refusal
from portal.tenancy.models import Company

C = TypeVar("C", bound=Company)


def find(model: type[C], code: str, field: str | None = None) -> C:
    company = model._default_manager.filter(code=code.strip().upper()).first()
    if company is None:
        raise Refusal(f"There is no {model._meta.verbose_name} with the code {code}.", field)
    return company


def company_code(text: str, _dialect: object = None) -> str:
    """Codes go into file names, invoice numbers and addresses, so they are plainer than other names."""
    if not re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9_-]{0,11}", text):
        raise Refusal("A code is up to 12 letters, digits, hyphens and underscores.")
    return text.upper()


def duns(text: str, _dialect: object = None) -> str:
    """Nine digits. A spreadsheet drops the leading zeros, so they are put back."""
    digits = re.sub(r"[-\s]|\.0+$", "", text)
    if not re.fullmatch(r"[0-9]{1,9}", digits):
        raise Refusal("A DUNS number has nine digits.")
    return digits.zfill(9)
