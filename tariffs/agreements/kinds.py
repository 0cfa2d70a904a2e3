from django.db.models import TextChoices


class Service(TextChoices):
    FIRM = "FIRM", "Firm point-to-point"
    NON_FIRM = "NON-FIRM", "Non-firm point-to-point"
    NETWORK = "NETWORK", "Network"
    RESALE = "RESALE", "Resale"
    LONG_TERM = "LONG-TERM", "Long-term firm point-to-point"
    STUDY = "STUDY", "Study"


# A customer holds one umbrella agreement of each kind with a provider. The other kinds are made for one request.
UMBRELLAS = [Service.FIRM, Service.NON_FIRM, Service.NETWORK, Service.RESALE]
UMBRELLA_CHOICES = [(service.value, service.label) for service in UMBRELLAS]


def title_of(service: str) -> str:
    return "Study agreement" if service == Service.STUDY else f"{Service(service).label} service agreement"
