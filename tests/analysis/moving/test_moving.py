"""Moving loads, against ordinary cases that step a vehicle across a continuous truss."""

import numpy as np
import pytest

import trussfem
from tests.decks import assert_close, codes, faults, solve

WAY = [f"L{n}" for n in range(9)]
STATIONS = 3.0 * np.arange(9)
AXLES, SPACING = [40, 150, 90], [2.5, 4]  # so that steps of 0.5 bring each axle to each node
TRUCK = {"along": WAY, "axles": AXLES, "spacing": SPACING}


def bridge(**changes):
    """With an overhang, so that a line ends in a step."""
    return {
        "defaults": {"E": 2e8, "A": 4e-3},
        "geometry": {"shape": "warren", "span": 24, "depth": 2.5, "panels": 8},
        "supports": {"L0": "pinned", "L3": "roller", "L7": "roller"},
        **changes,
    }


def at_nodes(places, loads):
    """By the lever rule."""
    shares = [np.interp(places, STATIONS, hat, left=0, right=0) @ loads for hat in np.eye(9)]
    return [{"node": node, "fy": -float(share)} for node, share in zip(WAY, shares, strict=True)]


def axles_at(first, heading):
    return at_nodes(first - heading * np.cumsum([0, *SPACING]), AXLES)


def of_cases(cases, table, column):
    results = solve(bridge(cases={str(n): case for n, case in enumerate(cases)}))
    return np.array([results.case(name).table(table)[column] for name in results.cases], float)


COLUMNS = [("members", "force"), ("reactions", "ry"), ("displacements", "uy")]


@pytest.mark.parametrize(("table", "column"), COLUMNS)
def test_the_extremes_are_those_of_brute_force(table, column):
    firsts = [step + beyond for step in np.arange(-7, 31.5, 0.5) for beyond in (0, 1e-11)]
    stepped = of_cases([axles_at(x, way) for x in firsts for way in (1, -1)], table, column)
    results = solve(bridge(moving={"truck": TRUCK}))
    assert_close(results.case("truck.max").table(table)[column], stepped.max(axis=0), 1e-9)
    assert_close(results.case("truck.min").table(table)[column], stepped.min(axis=0), 1e-9)


@pytest.mark.parametrize(("table", "column"), COLUMNS)
def test_a_lane_load_lies_wherever_it_does_harm(table, column):
    lines = of_cases([at_nodes([x], [1]) for x in STATIONS], table, column)
    middles = (np.arange(24_000) + 0.5) / 1000
    fine = np.array([np.interp(middles, STATIONS, line) for line in lines.T])
    results = solve(bridge(moving={"crowd": {"along": WAY, "lane": 9}}))
    assert_close(
        results.case("crowd.max").table(table)[column], 9e-3 * fine.clip(min=0).sum(1), 1e-6
    )
    assert_close(
        results.case("crowd.min").table(table)[column], 9e-3 * fine.clip(max=0).sum(1), 1e-6
    )


def test_the_vehicle_at_its_position_gives_the_extreme():
    row = solve(bridge(moving={"truck": TRUCK})).case("truck.max").table("members").row("L4-L5")
    heading = {"forwards": 1, "backwards": -1}[row["heading"]]
    placed = solve(bridge(loads=axles_at(row["position"], heading)))
    assert placed.table("members").row("L4-L5")["force"] == pytest.approx(row["force"], rel=1e-12)


def test_influence_lines_are_the_results_of_unit_loads():
    table = solve(bridge(moving={"unit": {"along": WAY}})).table("influence")
    cases = [at_nodes([x], [1]) for x in STATIONS]
    assert_close(
        table["value"][table["item"] == "member"], of_cases(cases, "members", "force").T.ravel()
    )
    assert_close(
        table["value"][table["quantity"] == "ry"], of_cases(cases, "reactions", "ry").T.ravel()
    )


@pytest.mark.parametrize(("factor", "worst"), [(1.5, "truck.max"), (-1.5, "truck.min")])
def test_a_combination_adds_the_extreme_that_makes_it_greatest(factor, worst):
    deck = bridge(moving={"truck": TRUCK}, cases={"dead": at_nodes(STATIONS, np.full(9, 10))})
    results = solve(deck | {"combinations": {"ULS": {"dead": 1.2, "truck": factor}}})
    force = {name: results.case(name).forces for name in results.cases}
    assert_close(force["ULS.max"], 1.2 * force["dead"] + factor * force[worst])
    assert_close(results.table("envelope")["max"][: len(force[worst])], force["ULS.max"])


def test_a_limit_takes_both_extremes():
    deck = bridge(moving={"truck": TRUCK})
    sag = -solve(deck).case("truck.min").table("displacements")["uy"].min()
    for share, status in ((1.001, "ok"), (0.999, "failed")):
        limited = deck | {"limits": {"uy": share * sag, "cases": "truck"}}
        assert trussfem.solve(trussfem.load(limited)).status == status


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"analysis": {"nonlinear": True}}, "`nonlinear`"),
        ({"properties": {"bottom": {"only": "tension"}}}, "slack"),
        ({"analysis": {"buckling": 1}}, "buckle"),
        ({"moving": {"truck": TRUCK | {"spacing": [1, 2, 3]}}}, "3 axles and 3 spacings"),
        ({"moving": {"truck": TRUCK | {"along": ["L0", "L2", "L1"]}}}, "turns back"),
    ],
)
def test_what_cannot_be_is_refused_by_name(changes, words):
    [fault] = faults(bridge(moving={"truck": TRUCK}) | changes)
    assert "`truck`" in fault.message and words in fault.message


def test_the_picture_has_the_lines_that_are_asked_for():
    results = solve(bridge(moving={"truck": TRUCK}))
    member, support = results.plot(find=["L4-L5", "L3"]).axes
    assert member.get_title("left") == "Influence line of the force in L4-L5: truck"
    assert support.lines[0].get_ydata()[[0, 3, 7]] == pytest.approx([0, 1, 0])
    with pytest.raises(trussfem.DeckError, match="no member and no support"):
        results.plot(find="U1")


@pytest.mark.parametrize(
    ("changes", "code"),
    [
        ({"loads": {"L1": {"fy": -5}}}, "case-in-no-combination"),
        ({"moving": {"truck": TRUCK | {"spacing": 4300}}}, "unlikely-value"),
        ({"moving": {"truck": TRUCK | {"along": ["L0", "L7"]}}}, "no-force"),
    ],
)
def test_a_likely_slip_is_doubted(changes, code):
    deck = bridge(moving={"truck": TRUCK})
    assert not codes(solve(deck))
    assert code in codes(solve(deck | changes))


def test_one_extreme_alone_is_no_whole_check():
    deck = bridge(moving={"truck": TRUCK}, limits={"uy": 1})
    assert "unchecked" in codes(solve(deck, case="truck.max"))
    assert not codes(solve(deck, case="truck"))


@pytest.mark.parametrize(("cases", "warned"), [("truck.max", True), ("truck", False)])
def test_a_limit_on_one_extreme_alone_gets_a_warning(cases, warned):
    deck = bridge(moving={"truck": TRUCK}, limits={"uy": 1, "cases": cases})
    assert ("unchecked" in [each.code for each in solve(deck).diagnostics]) == warned
