from concurrent.futures import ThreadPoolExecutor
from copy import copy

import pytest
from django.db import connection

from billing.ledger.models import Entry
from portal.jobs import doorbell
from portal.repeats.models import Receipt
from reservations.requests.models import Request
from tests.region import Region, every

ORDER = {"provider": "POOL", "por": "A", "pod": "B", "service_class": "FIRM", "increment": "MONTHLY", "mw": 10}
ORDER |= {"start": "2026-03-01", "stop": "2026-04-01"}


def send(api, key, path="requests", body=ORDER):
    return api.post(f"/api/v1/{path}/", body, headers={"Idempotency-Key": key})


def test_a_retry_gets_the_first_answer_for_a_day(region):
    api = region.api("ACME")
    first, again = send(api, "one"), send(api, "one")
    assert (again.status_code, again.json(), again["Idempotent-Replayed"]) == (201, first.json(), "true")
    assert send(api, "one", body=ORDER | {"mw": 11}).status_code == 422
    assert send(region.api("BOLT"), "one").json()["customer"] == "BOLT"
    region.at("2026-02-03 09:00")
    assert send(api, "one").json()["id"] != first.json()["id"]


def test_a_refused_call_does_not_use_up_its_key(region):
    api = region.api("ACME")
    assert [send(api, "one", body=body).status_code for body in (ORDER | {"mw": "many"}, ORDER)] == [400, 201]


def test_a_kept_answer_cannot_be_read_from_the_database(region):
    token = send(region.api("ACME"), "one", "tokens", {"name": "Script"}).json()["token"]
    assert token.encode() not in bytes(Receipt.objects.get().answer)


def test_a_double_click_records_one_payment_and_the_form_drawn_again_records_another(region):
    site, payment = region.browser("POOL"), {"customer": "ACME", "amount": "100"}
    for token in ("first page", "first page", "second page"):
        assert site.post("/statement/payments/new/", payment | {"csrfmiddlewaretoken": token}).status_code == 302
    assert len(every(Entry)) == 2


@pytest.mark.django_db(transaction=True)
def test_retries_that_arrive_together_act_once(monkeypatch):
    api = Region(monkeypatch).with_sample_tables().api("ACME")

    def call(_):
        with doorbell.muted():
            answer = send(copy(api), "one").json()
        connection.close()
        return answer["id"]

    with ThreadPoolExecutor(4) as pool:
        assert set(pool.map(call, range(4))) == {every(Request)[0].pk}
    assert len(every(Request)) == 1
