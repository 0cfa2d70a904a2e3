"""What a file is, judged by its content. Its name and its browser's claim prove nothing."""

import io
import re
import zipfile
from dataclasses import dataclass
from pathlib import PurePosixPath

from portal.errors import Refusal
from portal.tables.reader import decode


@dataclass(frozen=True)
class FileType:
    name: str
    endings: tuple[str, ...]
    content_type: str


_OFFICE = "application/vnd.openxmlformats-officedocument"
PDF = FileType("PDF", (".pdf",), "application/pdf")
PNG = FileType("PNG", (".png",), "image/png")
JPEG = FileType("JPEG", (".jpg", ".jpeg"), "image/jpeg")
DOCX = FileType("docx", (".docx",), f"{_OFFICE}.wordprocessingml.document")
XLSX = FileType("xlsx", (".xlsx",), f"{_OFFICE}.spreadsheetml.sheet")
TEXT = FileType("CSV or plain text", (".csv", ".txt"), "text/plain")
ANY = (PDF, PNG, JPEG, DOCX, XLSX, TEXT)
SCANS = (PDF, PNG, JPEG)
# PDF readers look this far into a file for its header.
PDF_HEADER_WITHIN = 1024


def ending_of(filename: str) -> str:
    return PurePosixPath(filename).suffix.lower()


def recognise(content: bytes, filename: str) -> FileType | None:
    if content.startswith(b"\x89PNG\r\n\x1a\n"):
        return PNG
    if content.startswith(b"\xff\xd8\xff"):
        return JPEG
    if content.startswith(b"PK\x03\x04"):
        return _office_type(content)
    if b"%PDF-" in content[:PDF_HEADER_WITHIN] and b"%%EOF" in content:
        return PDF
    # Text has no mark of its own, so it must also be named as text.
    return TEXT if ending_of(filename) in TEXT.endings and _is_text(content) else None


def _office_type(content: bytes) -> FileType | None:
    """Only the archive's list of names is read. A file with macros is neither type."""
    try:
        names = zipfile.ZipFile(io.BytesIO(content)).namelist()
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        return None
    if "[Content_Types].xml" not in names or any(name.lower().endswith("vbaproject.bin") for name in names):
        return None
    if any(name.startswith("xl/workbook") and name.endswith(".xml") for name in names):
        return XLSX
    return DOCX if any(name.startswith("word/document") for name in names) else None


def _is_text(content: bytes) -> bool:
    try:
        return not re.search(r"[\x00-\x08\x0e-\x19]", decode(content))
    except Refusal:
        return False
