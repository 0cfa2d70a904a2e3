from typing import Any

from tariffs.agreements.forms.drafting import ConformityForm, TerminationForm
from tariffs.agreements.models import Agreement
from tariffs.agreements.permits import KEEP_WORDING, TERMINATE
from tariffs.agreements.services import amending, ending
from tariffs.agreements.views.records import AgreementAction


class Terminate(AgreementAction):
    title = "Terminate: {record.title}"
    lead = "This notice cannot be taken back. It bars new requests after the last day; confirmed service is unchanged."
    permits = TERMINATE
    form_class = TerminationForm
    button = "Give notice"
    dangerous = True

    def perform(self, values: dict[str, Any]) -> Agreement:
        return ending.terminate(self.actor, self.record, **values)


class MarkNonConforming(AgreementAction):
    title = "Non-conforming: {record.title}"
    lead = "An agreement that departs from the form in your tariff is filed with FERC by itself."
    permits = KEEP_WORDING
    form_class = ConformityForm

    def get_initial(self) -> dict[str, Any]:
        return {"departures": self.record.non_conforming}

    def perform(self, values: dict[str, Any]) -> Agreement:
        return amending.mark_non_conforming(self.actor, self.record, **values)
