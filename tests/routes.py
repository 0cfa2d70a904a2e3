"""Every route of the site and the API, found from the URL configuration so that a new one is covered unasked."""

import re
from dataclasses import dataclass

from django.urls import URLResolver, get_resolver, reverse


@dataclass(frozen=True)
class Route:
    name: str
    view: type | None
    model: type | None
    arguments: tuple[str, ...]
    methods: tuple[str, ...]

    @property
    def is_api(self):
        return self.name.startswith("v1:")

    def url(self, **arguments):
        return reverse(self.name, kwargs=arguments)


def all_routes(resolver=None, prefix=""):
    for pattern in (resolver or get_resolver()).url_patterns:
        if isinstance(pattern, URLResolver):
            yield from all_routes(pattern, f"{pattern.namespace}:" if pattern.namespace else prefix)
        elif not re.match(r"allauth\.|drf_spectacular\.", pattern.callback.__module__):
            callback = pattern.callback
            view = getattr(callback, "view_class", None) or getattr(callback, "cls", None)
            model = getattr(callback, "view_initkwargs", {}).get("model") or getattr(view, "model", None)
            methods = getattr(callback, "actions", None) or [m for m in ("get", "post") if not view or hasattr(view, m)]
            methods = tuple(method for method in methods if method != "head")
            yield Route(prefix + pattern.name, view, model, tuple(pattern.pattern.regex.groupindex), methods)
