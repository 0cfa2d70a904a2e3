"""How lower layers learn of upper ones: each feature declares lists in modules with agreed names."""

from functools import cache
from importlib import import_module
from typing import Any

from django.apps import apps
from django.conf import settings
from django.utils.module_loading import module_has_submodule


@cache
def declared(module: str, name: str) -> tuple[Any, ...]:
    """The items of the list `name` in every feature's `module`, lowest layer first."""
    features = [app for app in apps.get_app_configs() if app.name in settings.FEATURES]
    modules = [import_module(f"{app.name}.{module}") for app in features if module_has_submodule(app.module, module)]
    return tuple(item for found in modules for item in getattr(found, name, ()))
