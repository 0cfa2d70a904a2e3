from portal.jobs.duties import Duty, earliest
from reservations.reviews import services
from reservations.reviews.tasks import lapse_reviews

DUTIES = [Duty(lapse_reviews, lambda: earliest(services.awaiting_evidence(), "due_at"))]
