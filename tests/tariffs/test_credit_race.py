"""Two officers decide at once, each on its own connection, on requests that fit the customer's credit only singly."""

import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import pytest
from django.db import connection
from django.db.models import QuerySet

from portal.database import locks
from portal.jobs import doorbell
from portal.tenancy.actors import Actor
from portal.tenancy.walls import acting_as
from reservations.requests.services import answering
from tariffs.credit.models import Account
from tests.region import Region

pytestmark = pytest.mark.django_db(transaction=True)


def race(monkeypatch, *, region_lock=True, account_lock=True):
    region = Region(monkeypatch).with_sample_tables()
    region.load(credit="provider,customer,unsecured_limit,collateral\nNRTH,ACME,150000,0\n")
    requests = [region.request(por, provider="NRTH", por=por, pod=pod) for por, pod in ("AB", "CD")]
    staff = Actor.of(region.member("NRTH"))
    together, available = threading.Barrier(2), Account.available.fget

    def lingering(account):
        """Having read the headroom, wait until the other has read it too, or clearly cannot."""
        headroom = available(account)
        with suppress(threading.BrokenBarrierError):
            together.wait(1.5 if account_lock else 30)
        together.abort()
        return headroom

    def decide(request):
        try:
            with doorbell.muted(), acting_as(staff):
                answering.decide(staff, request)
        finally:
            connection.close()

    monkeypatch.setattr(Account, "available", property(lingering))
    if not region_lock:
        monkeypatch.setattr(locks, "take", lambda name, shared=False: None)
    if not account_lock:
        monkeypatch.setattr(QuerySet, "select_for_update", lambda rows, **options: rows)
    with ThreadPoolExecutor(2) as pool:
        list(pool.map(decide, requests))
    return sorted((region[label] for label in "AC"), key=lambda request: request.status)


@pytest.mark.parametrize("region_lock", [True, False])
def test_headroom_is_used_once_and_the_accounts_lock_is_enough(monkeypatch, region_lock):
    first, second = race(monkeypatch, region_lock=region_lock)
    assert (first.status, second.status) == ("ACCEPTED", "DECLINED")
    assert "$57,200.00 short" in second.reason  # 2 x 103,600 - 150,000.


def test_with_the_locks_off_both_use_it(monkeypatch):
    assert [request.status for request in race(monkeypatch, region_lock=False, account_lock=False)] == ["ACCEPTED"] * 2
