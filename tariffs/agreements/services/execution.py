"""What happens when an agreement comes to bind, however it was signed."""

from datetime import date

from portal.tenancy.numbering import next_number
from portal.units.times import DAY
from tariffs.agreements.models import Agreement
from tariffs.agreements.services import ending


def conclude(agreement: Agreement, effective: date) -> str:
    """Number and date the locked agreement, end the text that it amends, and say so. The caller saves it."""
    provider, earlier = agreement.provider, agreement.amends
    number = earlier.number if earlier else ""
    agreement.number = number or f"{provider.code}-SA-{next_number(f'agreements {provider.pk}'):04}"
    agreement.effective = effective
    agreement.letterhead = {
        "name": provider.name,
        "address_lines": provider.address_lines,
        "time_zone": provider.time_zone,
    }
    if earlier:
        ending.supersede(earlier, effective - DAY)
    return f"Its number is {agreement.number}, and it takes effect on {effective}."
