"""What a company says and sends on its way to an agreement."""

from hashlib import sha256

from django.core.files.uploadedfile import SimpleUploadedFile

from tests.pdfs import blank_pdf
from tests.region import PASSWORD

APPLICATION = {
    "provider": "NRTH",
    "services": ["FIRM"],
    "legal_form": "LLC",
    "duns": "01-234-5678",
    "address": "5 Invented Way",
    "city": "Sampleton",
    "state": "ND",
    "zip": "58000",
    "contact_name": "Desk",
    "contact_email": "desk@example.com",
    "contact_phone": "701-555-0100",
    "eligibility": "GENERATOR",
    "certified": True,
}


def assent_to(agreement):
    digest = sha256(agreement["text"].encode()).hexdigest()
    return {"title": "Officer", "password": PASSWORD, "consent": True, "text_sha256": digest}


def upload(content=None, name="copy.pdf"):
    return SimpleUploadedFile(name, content or blank_pdf())
