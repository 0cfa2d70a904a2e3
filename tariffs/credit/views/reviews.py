from decimal import Decimal
from typing import Any

import django_tables2 as tables

from portal.documents.downloads import PdfPage
from portal.tenancy.roles import COMPANIES
from portal.ui import columns
from portal.ui.forms import ReasonForm
from tariffs.credit.figures import FIGURES
from tariffs.credit.filters import ReviewFilters
from tariffs.credit.forms import ApprovalForm, FileForm, ReviewForm
from tariffs.credit.models import Account, Review
from tariffs.credit.permits import EITHER_SIDE
from tariffs.credit.services import reviews
from tariffs.credit.views.common import CreditAction, CreditList, CreditRecord


class ReviewTable(tables.Table):
    submitted_at = columns.When("Submitted", linkify=True)
    provider = columns.Company("provider")
    customer = columns.Company("customer")
    kind = columns.Choice()
    year_ended = columns.Day()
    status = columns.Status()
    approved_limit = columns.Money("Limit decided")


class Reviews(CreditList):
    title = "Credit reviews"
    lead = "A review turns ratings and financial statements into an unsecured limit. Each falls due again in a year."
    empty = "There are no reviews yet. Start one from a credit account."
    model = Review
    table_class = ReviewTable
    filters = ReviewFilters


class ReviewPage(CreditRecord):
    template_name = "credit/review.html"
    model = Review

    def shows_recommendation(self) -> bool:
        return bool(self.record.shows_recommendation_to(self.actor))

    def figures(self) -> list[tuple[str, Decimal]]:
        given = self.record.figures
        return [(figure.label, Decimal(given[figure.name])) for figure in FIGURES if figure.name in given]


class Letter(PdfPage):
    parties = COMPANIES
    model = Review


class Submit(CreditAction):
    title = "Credit review of {record.customer} by {record.provider}"
    lead = "Give the current ratings and the latest audited year. Only this customer and this provider can see them."
    template_name = "credit/submit.html"
    permits = EITHER_SIDE
    model = Account
    form_class = ReviewForm
    service = reviews.submit
    button = "Submit for review"

    def get_initial(self) -> dict[str, Any]:
        """Figures that were not decided on are offered again, to be corrected."""
        last = self.record.reviews.first()
        if last is None:
            return {}
        figures = {} if last.status == Review.Status.APPROVED else {"year_ended": last.year_ended, **last.figures}
        return {"kind": last.kind, **last.ratings, **figures}


class Attach(CreditAction):
    title = "Attach a file to the review"
    permits = EITHER_SIDE
    model = Review
    form_class = FileForm
    service = reviews.attach
    button = "Attach"


class Approve(CreditAction):
    title = "Decide the credit of {record.customer}"
    lead = "The limit applies at once, and the customer gets a letter with the reasons."
    template_name = "credit/approve.html"
    model = Review
    form_class = ApprovalForm
    service = reviews.approve
    button = "Approve limit"
    done = "The limit is set."

    def get_initial(self) -> dict[str, Any]:
        return {"unsecured_limit": self.record.recommended_limit}


class SendBack(CreditAction):
    title = "Send the review back to {record.customer}"
    lead = "Say what is missing or wrong. The limit stays as it is."
    model = Review
    form_class = ReasonForm
    service = reviews.send_back
    button = "Send back"
