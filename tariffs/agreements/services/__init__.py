"""What other features call."""

from tariffs.agreements.services.drafting import offer
from tariffs.agreements.services.standing import in_force_on, is_in_force

__all__ = ["in_force_on", "is_in_force", "offer"]
