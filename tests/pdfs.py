import io

from pypdf import PdfReader, PdfWriter


def text_of(content):
    return " ".join(" ".join(page.extract_text() for page in PdfReader(io.BytesIO(content)).pages).split())


def blank_pdf(width=612):
    writer, stream = PdfWriter(), io.BytesIO()
    writer.add_blank_page(width, 792)
    writer.write(stream)
    return stream.getvalue()
