from portal.imports.models import Upload
from portal.imports.tasks import process_uploads
from portal.jobs.duties import Duty, earliest

DUTIES = [Duty(process_uploads, lambda: earliest(Upload.objects.filter(status__in=Upload.WORKING), "created_at"))]
