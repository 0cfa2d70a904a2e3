"""The classes and hooks that Django REST framework's settings name."""

from typing import Any

from rest_framework import exceptions, pagination, parsers
from rest_framework.response import Response

from portal.errors import Forbidden, Refusal

MOST_BODY_BYTES = 2**20


class Pages(pagination.PageNumberPagination):
    page_size = 100
    page_size_query_param = "page_size"
    max_page_size = 1000


class JSONParser(parsers.JSONParser):
    def parse(self, stream: Any, media_type: str | None = None, parser_context: Any = None) -> Any:
        if int(parser_context["request"].headers.get("Content-Length") or 0) > MOST_BODY_BYTES:
            raise exceptions.ParseError("A JSON body may be at most 1 MB.")
        try:
            return super().parse(stream, media_type, parser_context)
        except RecursionError:
            raise exceptions.ParseError("The JSON body is nested too deeply.") from None


def explain_refusal(error: Exception, context: dict[str, Any]) -> Response | None:
    """403 for a missing role, 400 for a bad field, and 409 for what the rules or the record's state forbid."""
    from rest_framework.views import exception_handler  # That module loads this one through the settings.

    if isinstance(error, Forbidden):
        return Response({"detail": error.message}, 403)
    if isinstance(error, Refusal):
        return (
            Response({error.field: [error.message]}, 400) if error.field else Response({"detail": error.message}, 409)
        )
    return exception_handler(error, context)
