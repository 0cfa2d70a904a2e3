"""The text of an agreement. A template fills in named fields and can run no code."""

from hashlib import sha256
from pathlib import Path
from string import Template

WORDING = Path(__file__).parent / "wording"
CURTAILMENT = {
    "FIRM": "Firm service is curtailed only as the Tariff allows, and only after all non-firm service.",
    "NON-FIRM": "Non-firm service is offered as available. It is interrupted before any firm service is curtailed.",
}


def fill(service: str, fields: dict[str, str]) -> str:
    template = Template((WORDING / "point-to-point.txt").read_text())
    return template.substitute(fields, curtailment=CURTAILMENT[service]).strip()


def fingerprint(text: str) -> str:
    return sha256(text.encode()).hexdigest()
