"""A guess with one reading is taken. One with two is refused, and is shown written each way."""

import json
import re

import jsonschema
import pytest
import yaml

import trussfem
from tests.decks import BRACKET, BRACKET_FORCES, assert_close, faults, solve, write
from trussfem.deck import fields
from trussfem.deck.keys import keyword

LOADS = "loads:\n  - {node: C, fy: -1200}"
SUPPORTS = "supports: {A: fixed, B: fixed}"
DEFAULTS = "defaults: {E: 200e9, A: 1e-4}"
GUESSES = [
    ("bars:", "members:"),
    ("nodes:", "joints:"),
    ("[B, C]", "{from: B, to: C, area: 1e-4, modulus: 200e9}"),
    ("{node: C, fy: -1200}", "{joint: C, Py: -1200, name: lamp}"),
    ("{node: C, fy: -1200}", "{nodes: [C], magnitude: 1200, direction: down}"),
    (LOADS, "load: {node: C, fy: -1200}"),
    (LOADS, "loads: {C: [{fy: -200}, {fy: -1000}]}"),
    (SUPPORTS, "supports: [{node: A, type: pin}, {node: B, type: hinge}]"),
    (SUPPORTS, "constraints: {A: pin, B: pin}"),
    ("  tie: [B, C]", "cables: [BC]"),
    ("[B, C]", "{nodes: [B, C], A: 0.25e-4, count: 4}"),
    (LOADS, "cases: {D: {C: {fy: -500}}}\ncombinations: {default: 2.4 D}"),
    (DEFAULTS, "E: 200e9\nA: 1e-4"),
    (DEFAULTS, "material: {E: 200e9, nu: 0.3}\nsection: {A: 1e-4}"),
    (DEFAULTS, "properties: {E: 200e9, A: 1e-4}"),
    (DEFAULTS, "materials: {steel: {E: 200e9}}\nsections: {rod: {A: 1e-4}}"),
    (DEFAULTS, "materials: {steel: {E: 200e9, A: 1e-4}}"),
    (DEFAULTS, "defaults: {E: 200e9, radius: sqrt(1e-4/pi)}"),
    (DEFAULTS, "units: SI\n" + DEFAULTS),
    (DEFAULTS, "units: {length: m, force: N, E: GPa, area: cm^2, temperature: C}\nE: 200\nA: 1"),
]
OTHER_SHAPES = [
    ("[B, C]", "{i: B, j: C, type: cable}"),
    ("[4, 0]", "(4, 0)"),
    ("[4, 0]", "{at: [4, 0]}"),
    ("  strut: [A, C]\n  tie:", "  - strut: [A, C]\n  - tie:"),
    ("{node: C, fy: -1200}", "C: {y: -1200}"),
    ("{node: C, fy: -1200}", "{type: point, at: C, value: [0, -1200]}"),
    (SUPPORTS, "supports: {A: {x: true, y: true}, B: [true, true]}"),
    (SUPPORTS, "supports: [A: pin, B: {ux: fixed, uy: fixed}]"),
    ("  tie: [B, C]", "  tie: {nodes: [B, C], k: 4e6}"),
    (DEFAULTS, "materials: [{name: steel, E: 200e9}]\nA: 1e-4"),
]


def edited(old, new):
    assert old in BRACKET
    return write("a.yaml", BRACKET.replace(old, new, 1))


@pytest.mark.parametrize(("old", "new"), GUESSES + OTHER_SHAPES)
def test_a_guess_with_one_reading(cli, old, new):
    cli("convert", edited(old, new), "a.toml")
    for path in ("a.yaml", "a.toml"):
        results = solve(path, case="default")
        assert_close(results.forces, BRACKET_FORCES)
        assert_close(results.displacements[2], [-3.2e-4, -1.26e-3])


def test_the_schema_follows_the_fields(cli):
    validator = jsonschema.Draft7Validator(json.loads(cli("schema").stdout))
    for old, new in GUESSES:
        validator.validate(yaml.safe_load(edited(old, new).read_text()))


def test_no_alias_has_two_meanings():
    tables = fields.TOP_LEVEL, fields.DEFAULTS, fields.UNITS, fields.LIMITS, *fields.TABLES.values()
    for known in tables:
        for name, field in known.items():
            assert {keyword(word, known) for word in (name, *field.aliases.split())} == {name}


def test_loads_and_supports_on_the_rows_of_nodes_and_bars():
    deck = {
        "defaults": {"EA": 1e6, "alpha": 1e-5},
        "nodes": {1: {"x": 0, "support": "fixed"}, 2: {"x": 1, "fx": 30}, 3: {"x": 3, "fix": "x"}},
        "bars": [{"nodes": [1, 2], "dT": 3}, [2, 3]],
    }
    assert_close(solve(deck).forces, [10, -20])


def test_a_fault_in_a_moved_setting_is_shown_where_it_was_typed():
    (fault,) = faults(edited("[B, C]", "{nodes: [B, C], alpha: 1, temperature: 3 rad}"))
    assert fault.place.text[fault.place.column - 1 :].startswith("3 rad")


@pytest.mark.parametrize(
    ("units", "alpha", "rise"),
    [({"temperature": "F"}, 6e-6, 90), ({}, "6e-6 /F", "50 C"), ({}, "10.8e-6/C", "90 deg F")],
)
def test_degrees(units, alpha, rise):
    deck = {"units": {"length": "m", "force": "N"} | units, "EA": 1e6, "alpha": alpha, "dT": rise}
    deck |= {"nodes": {1: 0, 2: 1}, "bars": ["12"], "supports": {1: "wall", 2: "wall"}}
    assert_close(solve(deck).forces, [-540])


@pytest.mark.parametrize(
    ("old", "new", "rewrites"),
    [
        ("B: fixed", "B: roller_x", ["B: x", "B: y"]),
        ("B: fixed", "B: [1, 0]", ["B: x", "B: y"]),
        ("B: fixed", "B: {type: roller, direction: y}", ["B: {fix: y}", "B: {fix: x}"]),
        (
            "B: fixed",
            "B: {angle: 30}",
            ["B: {slope: 30 deg}", "B: {slope: 30 deg - 90 deg}"],
        ),
        ("B: fixed", "B: {k: 5}", ["B: {kx: 5}", "B: {ky: 5}"]),
        (
            "node: C, fy: -1200",
            "bar: tie, w: 2",
            ["{bar: tie, qy: -2}", "{bar: tie, qy: -2, projected: true}", "{bar: tie, q: 2}"],
        ),
        (
            "[B, C]",
            "{nodes: [B, C], gap: 1}",
            [f"{{nodes: [B, C], gap: 1, only: {way}}}" for way in ("compression", "tension")],
        ),
    ],
)
def test_a_guess_with_two_readings(old, new, rewrites):
    (fault,) = faults(edited(old, new))
    assert (fault.code, re.findall("`(.*?)`", fault.help)) == ("two-readings", rewrites)


@pytest.mark.parametrize(
    ("new", "likely"),
    [
        ("bar: tie, yy: -2 kN/m", {"qx", "qy", "qz", "q", "qn"}),
        ("node: C, vy: -2 kN", {"fx", "fy", "fz", "force"}),
        ("bar: tie, heat: 20 K", {"dT"}),
        ("bar: tie, oversize: 2 mm", {"misfit", "at"}),
    ],
)
def test_an_unknown_key_gets_a_few_that_could_take_its_value(new, likely):
    (fault,) = (
        each for each in faults(edited("node: C, fy: -1200", new)) if each.code == "unknown-key"
    )
    suggested = re.findall(r"`(\w+): ", fault.help)
    assert 1 <= len(suggested) <= 3 and set(suggested) <= likely


def test_a_name_with_no_value_points_to_symbolic():
    path = edited("-1200", "-W")
    assert "`--symbolic`" in faults(path)[0].help
    assert_close(trussfem.solve(path, parameters={"W": 1200}).forces, BRACKET_FORCES)


def bar_between_walls(*loads, **more):
    return {
        "units": {"length": "m", "force": "N"},
        "defaults": {"EA": 1e6, "alpha": "1e-5 /K"},
        "nodes": {1: 0, 2: 1},
        "bars": ["12"],
        "supports": {1: "wall", 2: "wall"},
        "loads": [{"bar": "12"} | load for load in loads],
    } | more


@pytest.mark.parametrize(
    ("load", "force"),
    [
        ({"T1": "70 °F", "T2": "160 °F"}, -500),
        ({"too_short": "1 mm"}, 1000),
        ({"turns": "1/4", "pitch": "2 mm"}, 500),
        ({"q": "-12x"}, -0.5),
    ],
)
def test_loads_in_a_textbooks_words(load, force):
    assert_close(solve(bar_between_walls(load)).forces, [force])


def test_temperatures_on_two_scales_are_not_subtracted():
    assert faults(bar_between_walls({"T1": "70 °F", "T2": "60 °C"}))[0].code == "unknown-key"


def test_a_gap_with_no_side_or_no_stiffness():
    at_the_end = bar_between_walls({"dT": 50}, supports={1: "wall", 2: {"gap": "0.2 mm"}})
    assert_close(solve(at_the_end).forces, [-300])
    between = {"nodes": {1: 0, 2: 1, 3: 1.0002, 4: 2.0002}, "bars": ["12", "34"]}
    between |= {"gaps": [{"nodes": [2, 3], "gap": "0.2 mm"}], "supports": {1: "x", 4: "x"}}
    assert_close(solve(bar_between_walls({"dT": 50}, **between)).forces, [-150] * 3, 1e-8)


@pytest.mark.parametrize("tie", ["u1 - 0.5*u2 = 0", "2 1.ux = 2.ux", "u2 = 2*ux_1"])
def test_a_tie_as_an_equation(tie):
    springs = [{"nodes": [0, node], "k": 1} for node in (1, 2)]
    deck = {"springs": springs, "supports": {0: "x"}, "constraints": [tie], "loads": {2: 5}}
    assert_close(solve(deck).forces, [2, 4])


TRIANGLE = {
    "units": {"length": "m", "force": "kN"},
    "defaults": {"E": 1e8, "A": 0.01, "density": "1000 kg/m^3"},
    "nodes": {"A": [0, 0], "B": [8, 0], "C": [4, 3]},
    "bars": ["AB", "AC", "CB"],
    "supports": {"A": "pin", "B": "roller"},
}


@pytest.mark.parametrize(
    ("load", "total"),
    [({"bar": "AC", "snow": "1.5 kPa", "spacing": "3 m"}, 18), ({"gravity": 9.81}, 18 * 0.0981)],
)
def test_what_can_only_act_downwards(load, total):
    assert_close(solve(TRIANGLE | {"loads": [load]}).reactions.sum(axis=0), [0, total])


def test_a_settlement_sinks():
    results = solve(TRIANGLE | {"loads": {"B": {"settlement": "5 mm"}}})
    assert results.displacements[1, 1] == -0.005
    assert faults(TRIANGLE | {"loads": {"B": {"settlement": -1}}})[0].code == "two-readings"


def test_a_number_before_a_free_symbol_multiplies():
    deck = {"springs": [{"nodes": [1, 2], "k": "2k"}], "supports": {1: "x"}, "loads": {2: "3P"}}
    assert str(trussfem.solve(deck, symbolic=True).displacements[1, 0]) == "3*P/(2*k)"


def hanging_bar(defaults, **own):
    return {
        "units": {"length": "m", "force": "kN"},
        "defaults": {"E": 1e8, **defaults},
        "nodes": {"A": 0, "B": 2},
        "bars": [{"nodes": ["A", "B"], **own}],
        "supports": {"A": "x"},
        "loads": [{"gravity": "x"}],
    }


@pytest.mark.parametrize(
    ("defaults", "own"),
    [({}, {"width": 0.1, "thickness": 0.02}), ({"thickness": 0.02}, {"height": 0.1})],
)
def test_a_plate_has_a_thickness_and_a_specific_weight(defaults, own):
    results = solve(hanging_bar(defaults | {"specific_weight": "77 kN/m^3"}, **own))
    assert_close(results.reactions[0], [-77 * 0.1 * 0.02 * 2])


def test_the_wall_of_a_tube_is_not_the_thickness_of_a_plate():
    tube = {"diameter": 0.1, "thickness": 0.004, "density": "1 t/m^3"}
    assert "has no `height`" in faults(hanging_bar(tube, width=0.1))[0].message


def test_a_bare_specific_weight_is_not_taken_for_a_mass():
    assert faults(hanging_bar({"A": 1, "gamma": 77}))[0].code == "missing-unit"


def test_a_load_on_the_row_of_a_second_bar_between_two_nodes_is_on_that_bar():
    """A bolt in a heated sleeve."""
    deck = {
        "nodes": {"A": 0, "B": 1},
        "defaults": {"E": 1000, "alpha": 1e-3, "A": 1},
        "bars": [["A", "B"], {"nodes": ["A", "B"], "A": 3, "dT": 4}],
        "supports": {"A": "fixed"},
    }
    assert solve(deck).forces == pytest.approx([3, -3])


@pytest.mark.parametrize("ends", ["AB", ["AB"], ["A", "B"]])
def test_a_load_on_a_row_finds_its_bar_however_the_ends_are_given(ends):
    deck = {
        "nodes": {"A": 0, "B": 1},
        "defaults": {"E": 1000, "alpha": 1e-3, "A": 1},
        "bars": [{"nodes": ends, "dT": 4}],
        "supports": {"A": "fixed", "B": "fixed"},
    }
    assert solve(deck).forces == pytest.approx([-4])


def beam_on_a_triangle(load):
    return {
        "nodes": {"A": [0, 0], "B": [4, 0], "C": [2, 2]},
        "defaults": {"EA": 1e6},
        "bars": ["AB", "AC", "CB"],
        "supports": {"A": "pinned", "B": "roller"},
        "loads": [load],
    }


@pytest.mark.parametrize("sign", ["", "-", "−", "–"])
def test_snow_acts_down_whichever_dash_it_is_typed_with(sign):
    results = solve(beam_on_a_triangle({"bar": "AC", "snow": f"{sign}2"}))
    assert results.reactions[:2, 1] == pytest.approx([3, 1])


@pytest.mark.parametrize("sign", ["-", "−", "–"])
def test_a_settlement_with_any_minus_is_refused(sign):
    deck = beam_on_a_triangle({"node": "B", "settlement": f"{sign}0.005"})
    assert faults(deck)[0].code == "two-readings"


def test_an_empty_cell_among_the_supports_is_a_fault():
    deck = beam_on_a_triangle({"node": "C", "fy": -1}) | {"supports": {"A": {"ux": ""}}}
    with pytest.raises(trussfem.TrussError):
        trussfem.solve(deck)


@pytest.mark.parametrize("size", ["diameter", "radius"])
def test_a_sole_section_is_not_taken_where_a_bar_has_a_size_of_its_own(size):
    deck = beam_on_a_triangle({"node": "C", "fy": -1})
    deck |= {"defaults": {"E": 1e6}, "sections": {"rod": {"A": 1}}}
    deck["bars"] = {"AB": {size: 1}, "AC": {}, "CB": {}}
    assert "has no `A`" in faults(deck)[0].message
