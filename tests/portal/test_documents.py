from django.template import engines

from portal.documents import pdf
from tests.pdfs import text_of


def test_the_renderer_fetches_nothing(tmp_path, monkeypatch):
    (tmp_path / "style.css").write_text("p::after { content: 'FETCHED' }")
    page = engines["django"].from_string(f'<link rel="stylesheet" href="{(tmp_path / "style.css").as_uri()}"><p>Hello')
    monkeypatch.setattr(pdf, "render_to_string", lambda name, context=None: page.render() if name == "page" else "")
    assert text_of(pdf.render("page", {})) == "Hello"
