from portal.jobs.duties import Duty
from tariffs.agreements.services.ending import next_end
from tariffs.agreements.tasks import close_ended_agreements

DUTIES = [Duty(close_ended_agreements, next_end)]
