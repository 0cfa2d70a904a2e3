"""HTML to PDF. The renderer fetches nothing, so no text can make it read a file or an address."""

from typing import Any

from django.template.loader import render_to_string


def render(template: str, context: dict[str, Any]) -> bytes:
    from weasyprint import CSS, HTML  # Slow to load, and only workers print.
    from weasyprint.urls import URLFetcher

    fetcher = URLFetcher(allowed_protocols=())
    style = CSS(string=render_to_string("documents/print.css"), url_fetcher=fetcher)
    content: bytes = HTML(string=render_to_string(template, context), url_fetcher=fetcher).write_pdf(
        stylesheets=[style]
    )
    return content
