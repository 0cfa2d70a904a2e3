from django.db import models
from django.db.models import Q
from django.urls import reverse

from portal.tenancy.actors import Actor
from portal.tenancy.models import Provider
from portal.tenancy.walls import NOTHING, Walled, own_rows
from portal.units import clock
from tariffs.agreements import rules
from tariffs.agreements.kinds import Service, title_of


class Template(Walled):
    """One version of a provider's wording for a kind of agreement. Version 0 is the sample, and is never stored."""

    provider = models.ForeignKey(Provider, models.PROTECT, related_name="+")
    service = models.CharField(max_length=12, choices=Service)
    version = models.PositiveIntegerField()
    text = models.TextField()
    saved_by = models.CharField(max_length=255)
    saved_at = models.DateTimeField(default=clock.now, null=True)

    class Meta:
        ordering = ["-version"]
        constraints = [models.UniqueConstraint(fields=["provider", "service", "version"], name="one_template_version")]

    def __str__(self) -> str:
        return f"Template for the {self.title.lower()}"

    def get_absolute_url(self) -> str:
        return reverse(f"agreement-template-{self.service.lower()}")

    @classmethod
    def sample(cls, provider: Provider, service: str) -> "Template":
        return cls(provider=provider, service=service, version=0, text=rules.sample(service), saved_at=None)

    @classmethod
    def visible_to(cls, actor: Actor) -> Q:
        return own_rows(actor) if actor.provider else NOTHING

    @property
    def title(self) -> str:
        return title_of(self.service)

    @property
    def is_sample(self) -> bool:
        return self.text.startswith(rules.SAMPLE_MARK)

    @property
    def paragraphs(self) -> list[str]:
        return rules.paragraphs(self.text)
