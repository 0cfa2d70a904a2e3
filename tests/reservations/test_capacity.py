from django.db import transaction
from hypothesis import given
from hypothesis import strategies as st

from portal.units.profile import Profile
from portal.units.times import hour_start
from reservations.capacity import books, rebuild, services
from reservations.capacity.models import Block
from reservations.capacity.timeline import BLOCK_HOURS
from reservations.grid.models import Flowgate, Path
from reservations.grid.network import Transfer

# Hours on both sides of two block edges, and each transfer's millionths on FG1 after its threshold.
HOURS = [700 * BLOCK_HOURS + offset for offset in (-2, -1, 0, 1, BLOCK_HOURS - 1, BLOCK_HOURS, BLOCK_HOURS + 3)]
FACTORS = {("A", "B"): 400_000, ("C", "D"): 200_000, ("E", "F"): 0, ("B", "A"): 0}
holds = st.tuples(
    st.sampled_from("xyz"),
    st.sampled_from(list(FACTORS)),
    st.sampled_from(HOURS),
    st.sampled_from(HOURS),
    st.integers(0, 90),
    st.booleans(),
)


@given(st.lists(holds, max_size=7))
def test_running_totals_equal_a_rebuild_and_a_plain_sum(region, changes):
    path, standing = Path.objects.filter(ttc=1000).first(), {}
    with transaction.atomic():
        for holder, ends, start, stop, mw, firm in changes:
            with books.writing() as open_books:
                open_books.hold(
                    holder, Transfer(*ends, path.pk), Profile.flat(hour_start(start), hour_start(stop), mw), firm=firm
                )
            standing[holder] = (FACTORS[ends] * mw, start, stop, firm)
        with books.reading() as open_books:
            assert {number: bytes(packed) for number, packed in Block.objects.values_list()} == rebuild.totals(
                open_books.network
            )
            for firm in (True, False):
                steps = services.available(
                    open_books, Flowgate.objects.get(), hour_start(HOURS[0]), hour_start(HOURS[-1] + 1), firm=firm
                )
                for hour in HOURS:
                    used = sum(
                        load
                        for load, start, stop, is_firm in standing.values()
                        if start <= hour < stop and (is_firm or not firm)
                    )
                    assert [mw * 10**6 for start, stop, mw in steps if start <= hour_start(hour) < stop] == [
                        100_000_000 - used
                    ]
        transaction.set_rollback(True)


def test_a_factor_counts_from_the_threshold_and_counterflow_earns_nothing(region):
    region.load(factors="flowgate,point,factor\nFG1,C,0.05\nFG1,E,0.049999\n", paths="provider,por,pod\nPOOL,B,A\n")
    for por, pod in ("CD", "EF", "BA"):
        region.request(por, por=por, pod=pod)
    assert region.afc() == 95


def test_totals_follow_a_change_of_factors_or_limits(region):
    region.request(mw=151)
    assert region.afc() == 39.6
    region.load(factors="flowgate,point,factor\nFG1,A,0.9\n")
    assert region.afc() == -51
    assert region.request("LATER", mw=1).status == "REFUSED"


def test_base_flow_limits_all_service_and_a_released_margin_serves_only_non_firm(region):
    region.load(flowgates="name,owner,tfc,base_flow,released\nFG1,NRTH,120,30,15\n")
    assert (region.afc(), region.afc(service_class="NON-FIRM")) == (70, 85)


def test_the_api_gives_afc_and_what_a_path_could_sell(region):
    region.request(increment="DAILY", start="2026-03-10", stop="2026-03-11")
    api, window = region.api("BOLT"), "?start=2026-03-09T00:00&stop=2026-03-12T00:00"
    afc = api.get(f"/api/v1/flowgates/{Flowgate.objects.get().pk}/afc/{window}").json()
    assert [float(step["mw"]) for step in afc["firm"]] == [100, 60, 100]
    path = Path.objects.get(provider__code="POOL", por__name="C")
    assert [float(step["mw"]) for step in api.get(f"/api/v1/paths/{path.pk}/sellable/{window}").json()["firm"]] == [
        500,
        300,
        500,
    ]
    assert api.get(f"/api/v1/paths/{path.pk}/atc/{window}").json()["firm"] is None
