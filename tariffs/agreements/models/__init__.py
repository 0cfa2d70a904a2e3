from tariffs.agreements.models.agreements import Agreement, Signature
from tariffs.agreements.models.applications import Application
from tariffs.agreements.models.templates import Template

__all__ = ["Agreement", "Application", "Signature", "Template"]
