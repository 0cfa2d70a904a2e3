"""MAPP 2.13. The window for six days from 10 April opens at 00:00 on 9 February."""

from hashlib import sha256

from hypothesis import given
from hypothesis import strategies as st

from reservations.requests.rules.lottery import Entrant, draw

SIX_DAYS = {"increment": "DAILY", "start": "2026-04-10", "stop": "2026-04-16"}


def test_requests_are_masked_then_drawn_in_an_order_that_anyone_can_check(region):
    api = region.api("DELTA")
    region.at("2026-02-08 18:00")
    [promised] = api.get("/api/v1/draws/upcoming/").json()
    region.at("2026-02-09 00:00")
    for label, customer in (("A1", "ACME"), ("A2", "ACME"), ("B1", "BOLT")):
        region.request(label, customer=customer, mw=60, **SIX_DAYS)
    region.at("2026-02-09 00:04").request("C1", customer="CEDAR", mw=60, preconfirmed=True, **SIX_DAYS)
    region.request(
        "SHORTER",
        customer="DELTA",
        mw=50,
        preconfirmed=True,
        **SIX_DAYS | {"stop": "2026-04-15", "por": "C", "pod": "D"},
    )
    assert [request["status"] for request in api.get("/api/v1/posted-requests/").json()["results"]] == ["CONFIRMED"]
    assert api.get("/api/v1/draws/").json()["count"] == 0

    region.at("2026-02-09 00:05").request("AFTER", customer="BOLT", mw=60, **SIX_DAYS)
    [drawn] = api.get("/api/v1/draws/").json()["results"]
    assert sha256(drawn["seed"].encode()).hexdigest() == promised["seed_sha256"]
    first_round = sorted(("ACME", "BOLT"), key=lambda code: sha256(f"{drawn['seed']}:1:{code}".encode()).hexdigest())
    assert [placed["customer"] for placed in drawn["places"]] == ["CEDAR", *first_round, "ACME"]
    assert [region[label].granted_mw for label in ("C1", "A1", "B1", "A2", "AFTER")] == [60, 60, 60, 45, 0]


def test_a_preconfirmed_request_in_the_window_can_only_be_invalidated_and_that_is_posted(region):
    region.at("2026-02-09 00:01").request(preconfirmed=True, **SIX_DAYS)
    assert not region.attempt("withdraw", "R")["ok"]
    region.do("annul", {"ref": "R", "ground": "WITHDRAWAL", "reason": "Entered by mistake."})
    desk = region.api()
    [asked] = desk.get("/api/v1/annulments/").json()["results"]
    desk.post(f"/api/v1/annulments/{asked['id']}/grant/")
    assert region.at("2026-02-09 00:06")["R"].status == "INVALID"
    assert [notice["kind"] for notice in desk.get("/api/v1/notices/").json()["results"]] == ["DISCRETION"]


@given(
    st.lists(st.tuples(st.sampled_from("ABCD"), st.sampled_from([6, 28]), st.booleans()), max_size=12),
    st.text("0123456789", max_size=4),
)
def test_no_customer_gets_a_second_turn_before_all_have_had_one(rows, seed):
    order = [placed.entrant for placed in draw(seed, [Entrant(f"{n:02}", *row) for n, row in enumerate(rows)])]
    assert [(e.days, e.preconfirmed) for e in order] == sorted((row[1:] for row in rows), reverse=True)
    for kind in {(e.days, e.preconfirmed) for e in order}:
        like = [e for e in order if (e.days, e.preconfirmed) == kind]
        turns = [[other.customer for other in like[: n + 1]].count(e.customer) for n, e in enumerate(like)]
        assert turns == sorted(turns)
        assert all(a.ref < b.ref for n, a in enumerate(like) for b in like[n + 1 :] if a.customer == b.customer)
