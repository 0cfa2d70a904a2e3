import io
import zipfile

import openpyxl
import pytest
from django.core.files.base import ContentFile
from django.http import Http404
from django.template import engines
from PIL import Image

from portal.documents import attachments, filetypes, pdf
from portal.errors import Refusal
from portal.tenancy.actors import Actor
from portal.tenancy.walls import acting_as
from tariffs.credit.models import Account
from tests.pdfs import blank_pdf, text_of
from tests.region import every


def test_the_renderer_fetches_nothing(tmp_path, monkeypatch):
    (tmp_path / "style.css").write_text("p::after { content: 'FETCHED' }")
    page = engines["django"].from_string(f'<link rel="stylesheet" href="{(tmp_path / "style.css").as_uri()}"><p>Hello')
    monkeypatch.setattr(pdf, "render_to_string", lambda name, context=None: page.render() if name == "page" else "")
    assert text_of(pdf.render("page", {})) == "Hello"


def saved(write):
    write(stream := io.BytesIO())
    return stream.getvalue()


def archive(*names):
    def write(stream):
        with zipfile.ZipFile(stream, "w") as file:
            for name in names:
                file.writestr(name, "<x/>")

    return saved(write)


def picture(kind):
    return saved(lambda stream: Image.new("RGB", (2, 2)).save(stream, kind))


@pytest.fixture
def owner(region):
    account = every(Account, provider__code="POOL", customer__code="ACME")[0]
    with acting_as(actor := Actor.of(region.member("ACME"))):
        yield actor, account


def test_an_attachment_is_served_as_what_its_content_is(owner):
    cases = [
        ("Audit.PDF", blank_pdf(), "Audit.pdf"),
        ("C:\\scans\\page.png", picture("JPEG"), "page.png.jpg"),
        ("../photo\u202egnp.exe", picture("PNG"), "photognp.exe.png"),
        ("books.xlsx", saved(openpyxl.Workbook().save), "books.xlsx"),
        ("letter.docx", archive("[Content_Types].xml", "word/document.xml"), "letter.docx"),
        ("loads.csv", "a,b\r\né,2".encode("utf-16"), "loads.csv"),
    ]
    for name, content, served in cases:
        stored = attachments.attach(*owner, ContentFile(content, name))
        response = attachments.serve(owner[1], stored.pk)
        assert (response.content, response["Content-Disposition"]) == (content, f'attachment; filename="{served}"')


def test_what_is_outside_the_limits_is_refused_and_nothing_is_kept(owner):
    cases = [
        ("page.pdf", b"<html><script>alert(1)</script>", "not of a type"),
        ("cut.pdf", blank_pdf()[:100], "damaged"),
        ("program.txt", b"MZ\x90\x00\x03\x00\x00\x00", "not of a type"),
        ("macros.xlsx", archive("[Content_Types].xml", "xl/workbook.xml", "xl/vbaProject.bin"), "not of a type"),
        ("plain.docx", archive("readme"), "not of a type"),
        ("broken.xlsx", b"PK\x03\x04 and no more", "damaged"),
        ("none.txt", b"", "empty"),
        ("long.txt", b"x" * (10 * 2**20 + 1), "larger than 10 MB"),
    ]
    for name, content, cause in cases:
        with pytest.raises(Refusal, match=cause):
            attachments.attach(*owner, ContentFile(content, name))
    with pytest.raises(Refusal, match="PDF, PNG, JPEG; up to 10 MB"):
        attachments.attach(*owner, ContentFile(b"text", "a.txt"), types=filetypes.SCANS)
    assert not attachments.of(owner[1])
    for _ in range(20):
        attachments.attach(*owner, ContentFile(b"text", "a.txt"))
    with pytest.raises(Refusal, match="at most 20"):
        attachments.attach(*owner, ContentFile(b"text", "a.txt"))


def test_an_attachment_is_reached_only_through_its_owner_and_by_its_parties(region, owner):
    stored = attachments.attach(*owner, ContentFile(blank_pdf(), "a.pdf"))
    with pytest.raises(Http404):
        attachments.serve(every(Account, provider__code="NRTH", customer__code="ACME")[0], stored.pk)
    for code, expected in (("POOL", 1), ("NRTH", 0), (None, 0)):
        with acting_as(Actor.of(region.member(code))):
            assert attachments.of(owner[1]).count() == expected
