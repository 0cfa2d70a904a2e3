import pytest
from django.db import transaction

from portal.errors import Refusal
from portal.tenancy import reauthentication
from tests.region import PASSWORD


def refusal_of(user, password):
    with pytest.raises(Refusal) as caught, transaction.atomic():
        reauthentication.check(user, password)
    assert caught.value.field == "password"
    return caught.value.message


def test_wrong_passwords_are_counted_although_each_refusal_rolls_back(empty_region):
    user = empty_region.member().user
    assert {refusal_of(user, "a guess") for _ in range(5)} == {"This is not your password."}
    assert "Try again in 5 min" in refusal_of(user, PASSWORD)
    empty_region.at("2026-02-02 09:05")
    for _ in range(7):
        reauthentication.check(user, PASSWORD)
