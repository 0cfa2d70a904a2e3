from portal.documents.models import Document
from portal.documents.tasks import print_documents
from portal.jobs.doorbell import ring
from portal.tenancy.models import Customer, Provider


def order(provider: Provider, customer: Customer | None, filename: str, template: str) -> Document:
    document = Document.objects.create(provider=provider, customer=customer, filename=filename, template=template)
    ring(print_documents)
    return document
