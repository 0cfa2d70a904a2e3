from django.urls import reverse

from portal.tenancy.models import Customer, Provider
from reservations.requests.models import Request
from tariffs.agreements.progress import Step


def _first_request(provider: Provider, customer: Customer) -> Step:
    requests = Request.objects.filter(provider=provider, customer=customer).exclude(status="INVALID")
    url = f"{reverse('request-new')}?provider={provider.code}"
    return Step("Make your first request", requests.exists(), url=url, action="Request service")


CUSTOMER_STEPS = [_first_request]
