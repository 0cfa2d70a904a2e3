import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from portal.errors import Refusal
from portal.imports.report import Rejected
from reservations.grid.matpower import Branch, Case, read_case
from reservations.grid.rules import Line, Model

# A triangle of equal lines, a spur to bus 4, a line out of service, and an island of buses 5 and 6.
CASE = """function mpc = triangle
%{
mpc.bus = [ 99 1 ];
%}
mpc.bus = [
  1 3 0; 2 1 0; % two on a line
  3, 1, 0
  4 1 0; 5 3 0; 6 1 0];
mpc.branch = [
  1 2 0 0.1  0 0 0 0 0 0 1;
  3 2 0 0.05 0 0 0 0 2 0 1;
  1 3 0 0.1  0 0 0 0 0 0 0;
  1 3 0 0.1  0 0 0 0 ...
        0 0 1;
  3 4 0 0.1  0 0 0 0 0 0 1;
  5 6 0 0.1  0 0 0 0 0 0 1;
];
"""
BUSES = "point,bus,weight\nA,1,1\nB,2,1\nC,2,3\nC,4,1\nD,5,1\n"
FLOWGATES = "name,owner,tfc,from_bus,to_bus,circuit,outage_from_bus,outage_to_bus\n"


def power_flow(case, source, sink):
    """Flows by a dense least-squares solution of the whole network, which shares nothing with the product's."""
    incidence = np.zeros((len(case.branches), len(case.buses)))
    for row, branch in enumerate(case.branches):
        incidence[row, [branch.from_bus - 1, branch.to_bus - 1]] = 1, -1
    weighted = incidence * np.array([[branch.susceptance] for branch in case.branches])
    injection = np.eye(len(case.buses))[source - 1] - np.eye(len(case.buses))[sink - 1]
    return weighted @ np.linalg.lstsq(incidence.T @ weighted, injection, rcond=None)[0]


@given(st.integers(4, 12), st.randoms(use_true_random=False))
def test_factors_agree_with_solving_the_grid_again_without_the_lost_line(size, random):
    ring = [(bus, bus % size + 1) for bus in range(1, size + 1)]
    pairs = ring + [tuple(random.sample(range(1, size + 1), 2)) for _ in range(size // 2)]
    case = Case(list(range(1, size + 1)), [Branch(*pair, random.uniform(1, 50)) for pair in pairs])
    (source, sink), (watched, lost) = random.sample(case.buses, 2), random.sample(range(size), 2)
    model = Model(case)
    angles = model.angles([{source: 1}, {sink: 1}])
    intact, after = (
        model.factors(angles, Line(*ring[watched]), outage) @ [1, -1] for outage in (None, Line(*ring[lost]))
    )
    broken = Case(
        case.buses, [Branch(*ring[lost], 0) if n == lost else branch for n, branch in enumerate(case.branches)]
    )
    assert intact == pytest.approx(power_flow(case, source, sink)[watched], abs=1e-9)
    assert after == pytest.approx(power_flow(broken, source, sink)[watched], abs=1e-9)


def test_a_case_is_loaded_with_taps_circuits_directions_and_weights(region):
    rows = "DIRECT,X,9,1,2,,,\nBACK,X,9,2,3,,,\nSECOND,X,9,1,3,2,,\nOPEN,X,9,1,3,1,,\nLOSS,X,9,1,3,2,2,1\n"
    region.load(grid=CASE, point_buses=BUSES, flowgates=FLOWGATES + rows)
    factors = region.do("show_factors", {"source": "A", "sink": "B"})["factors"]
    expected = {"FG1": 0.4, "DIRECT": 2 / 3, "BACK": -1 / 3, "SECOND": 1 / 3, "OPEN": 0, "LOSS": 1}
    assert factors == pytest.approx(expected, abs=1e-6)
    # Three quarters go to bus 2, of which 2/3 go direct; a quarter goes by bus 3, of which 1/3 does.
    assert region.do("show_factors", {"source": "A", "sink": "C"})["factors"]["DIRECT"] == pytest.approx(
        7 / 12, abs=1e-6
    )


@pytest.mark.parametrize(("por", "pod"), [("C", "D"), ("D", "E")])
def test_a_transfer_that_the_model_does_not_connect_is_invalid(region, por, pod):
    region.load(grid=CASE, point_buses=BUSES, flowgates=FLOWGATES + "DIRECT,X,9,1,2,,,\n")
    request = region.request(por=por, pod=pod)
    assert request.status == "INVALID" and "does not connect" in request.reason


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("G,X,9,1,2,,3,4", "row 2: Flowgate G: The outage of 3 to 4, circuit 1 splits the grid: it islands bus 4"),
        ("G,X,9,1,4,,,", "no branch from 1 to 4"),
        ("G,X,9,1,2,2,,", "no branch from 1 to 2, circuit 2"),
        ("G,X,9,1,2,,2,1", "monitored branch itself"),
        ("G,X,9,1,,,,", "needs both"),
    ],
)
def test_a_flowgate_that_does_not_fit_the_model_is_refused(region, row, cause):
    with pytest.raises(Rejected, match=cause):
        region.load(grid=CASE, point_buses=BUSES, flowgates=f"{FLOWGATES}{row}\n")


@pytest.mark.parametrize(("rows", "cause"), [("A,77,1", "Bus 77 is not in"), ("A,1,1\nA,5,1", "not connected")])
def test_a_point_that_does_not_fit_the_model_is_refused(region, rows, cause):
    with pytest.raises(Rejected, match=f"row 2: Point A: .*{cause}"):
        region.load(grid=CASE, point_buses=f"point,bus,weight\n{rows}\n")


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("3 2 0 0.05", "3 2 0 0", "Line 11: the branch's reactance is 0"),
        ("3 2 0 0.05", "3 2 0 abc", "Line 11: the reactance is 'abc'"),
        ("3 2 0 0.05", "3 7 0 0.05", "Line 11: the branch ends at bus 7"),
        ("3 2 0 0.05", "3 2 0.05", "Line 11: this row of mpc.branch has 10 values"),
        ("4 1 0;", "3 1 0;", "Line 8: bus 3 is listed twice"),
        ("0 1;\n];", "0 1;", "no closing bracket"),
        ("0 1;\n];", "0 1;\n];\nmpc.branch(1, 11) = 0;", "Line 18 changes the branches with code"),
        ("mpc.branch", "mpc.other", "has none"),
    ],
)
def test_a_bad_case_file_is_refused_with_its_line(old, new, cause):
    with pytest.raises(Refusal, match=cause):
        read_case(CASE.replace(old, new))


@given(st.integers(0, len(CASE)), st.integers(0, 30), st.text("0123456789 .;[]%-eInf\n", max_size=6))
def test_a_damaged_case_file_is_read_or_refused(place, length, filler):
    try:
        assert Model(read_case(CASE[:place] + filler + CASE[place + length :]))
    except Refusal as refusal:
        assert refusal.message
