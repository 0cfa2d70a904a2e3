"""Model fields for the project's units."""

import json
from typing import TYPE_CHECKING, Any

from django.db import models
from psycopg.types.json import Jsonb

from portal.units.profile import Profile

if TYPE_CHECKING:
    _ProfileColumn = models.Field[Profile, Profile]
else:
    _ProfileColumn = models.Field


class ProfileField(_ProfileColumn):
    """A `Profile`, stored as a JSON list of its segments."""

    def db_type(self, connection: Any) -> str:
        return "jsonb"

    def from_db_value(self, value: str | None, expression: Any, connection: Any) -> Profile | None:
        return None if value is None else Profile.from_json(json.loads(value))

    def get_prep_value(self, value: Profile) -> Jsonb:
        return Jsonb(value.to_json())
