"""Sections by name, the design table and its calculation, and bars outside the rules."""

import json
import math
import re
from pathlib import Path

import pytest

import trussfem
from tests.decks import INPUTS, codes, faults, solve, write
from trussfem.deck.parts.designations import read_designation


def triangle(section="SHS 80x4", **changes):
    """The tie carries 60 and the rafters, which are 5 long, -75."""
    return {
        "units": {"length": "m", "force": "kN"},
        "defaults": {"E": "210 GPa", "strength": "355 MPa", "section": section},
        "nodes": {"A": [0, 0], "B": [8, 0], "C": [4, 3]},
        "bars": ["AB", "AC", "CB"],
        "supports": {"A": "pinned", "B": "roller"},
        "loads": {"C": {"fy": -90}},
        "design": "EN 1993-1-1",
        **changes,
    }


@pytest.mark.parametrize(
    ("typed", "name"),
    [
        ("shs100X100X5", "SHS 100x5"),
        ("100 × 100 × 5 SHS", "SHS 100x5"),
        ("CHS 114,3 x 8", "CHS 114.3x8"),
        ("CFRHS 200x100x8", "RHS 200x100x8 CF"),
        ("HSS 6 x 4 x 0.375", "HSS6x4x3/8"),
        ("HSS3 1/2X2-1/2X1/4", "HSS3-1/2x2-1/2x1/4"),
        ("Ø20", "RD 20"),
    ],
)
def test_spellings_of_a_section(typed, name):
    assert solve(triangle(typed)).table("design").row("AB")["section"] == name


@pytest.mark.parametrize("name", ["RHS 200x100", "CHS 50x30", "HSS6x3/8", "HSS152x152x9.5"])
def test_a_section_that_cannot_be_is_refused(name):
    assert {fault.code for fault in faults(triangle(name))} == {"bad-section"}


def test_a_box_is_the_same_on_its_side():
    upright, flat = read_designation("RHS 200x100x8"), read_designation("RHS 100x200x8")
    assert (upright.major_inertia, upright.inertia) == (
        flat.major_inertia,
        flat.inertia,
    )


def test_a_table_of_sections_keeps_both_axes():
    write(
        "steel.csv",
        "Name,kg/m,A (cm2),Iy (cm4),Iz (cm4),iz (cm),curve\nHEA 100,16.7,21.2,349,134,2.5,c\n",
    )
    deck = triangle("HEA 100", sections="steel.csv")
    weak = solve(deck).table("design").row("AC")["slenderness"]
    deck["defaults"]["effective_length"] = [1, 0.5]
    results = solve(deck)
    assert weak == pytest.approx(500 / math.sqrt(134 / 21.2))
    assert results.table("design").row("AC")["slenderness"] == pytest.approx(
        500 / math.sqrt(349 / 21.2)
    )
    assert "local buckling of bars AC and CB" in results.summary["design"]["not_checked"]


@pytest.mark.parametrize(
    ("deck", "reason"),
    [
        (triangle("SHS 200x4"), "class 4"),
        (triangle("CHS 219.1x3"), "class 4"),
        (triangle("own", sections={"own": {"A": "20 cm^2", "I": "300 cm^4"}}), "`curve`"),
        (triangle("own", sections={"own": {"A": "20 cm^2"}}), "`I`"),
        (triangle(defaults={"E": "210 GPa", "section": "SHS 80x4"}), "`strength`"),
        (triangle("CHS 600x2", design="AISC 360 ASD"), "D/t"),
        (triangle(units=None, defaults={"E": 2e8, "A": 1, "I": 1, "strength": 3e5}), "no units"),
    ],
)
def test_a_bar_outside_the_rules_never_passes(deck, reason):
    results = trussfem.solve(trussfem.load(deck | {"limits": {"utilisation": 1}}))
    assert results.status == "failed"
    assert results.table("design").row("AC")["utilisation"] is None
    assert any(d.code == "unchecked" and reason in d.message for d in results.diagnostics)


def test_a_bar_that_bends_is_named():
    results = solve(triangle(loads=[{"bar": "AC", "qy": -2}, {"bar": "AB", "qx": 1}]))
    [warning] = [each for each in results.diagnostics if each.code == "bending"]
    assert "`AC`" in warning.message and "`AB`" not in warning.message


def test_each_bar_has_its_own_governing_case():
    cases = {"down": {"C": {"fy": -90}}, "up": {"C": {"fy": 40}}, "freak": {"C": {"fy": 900}}}
    design = {"code": "EN 1993-1-1", "cases": ["down", "up"]}
    results = solve(triangle(loads=None, cases=cases, design=design, limits={"utilisation": 1}))
    tie, rafter = (results.table("design").row(bar) for bar in ("AB", "AC"))
    assert (tie["case"], tie["mode"], rafter["case"]) == ("up", "buckling", "down")
    assert (tie["max_force"], tie["min_force"]) == pytest.approx((60, -80 / 3))
    assert tie["utilisation"] == pytest.approx(80 / 3 / tie["resistance"])


def test_bars_side_by_side_buckle_each_on_its_own():
    deck = triangle()
    one = solve(deck).table("design").row("AC")
    deck["bars"] = ["AB", {"id": "AC", "nodes": ["A", "C"], "count": 2}, "CB"]
    assert solve(deck).table("design").row("AC")["resistance"] == pytest.approx(
        2 * one["resistance"]
    )


def test_the_mass_is_given_by_section():
    results = solve(INPUTS / "steel_roof.yaml")
    masses = results.summary["mass_by_section"]
    assert masses["RHS 100x60x4"] == pytest.approx(18 * 9.41, rel=2e-3)  # the tables' kg/m
    assert sum(masses.values()) == pytest.approx(results.summary["mass"])


_SIZES = {"mm": 1, "in": 25.4, "MPa": 1, "ksi": 6.894757, "kN": 1e3, "kip": 4448.222}


def evaluated(numbers):
    """In N and mm."""
    for old, new in {"×": "*", "−": "-", "^": "**", "√": "sqrt", "π": "pi"}.items():
        numbers = numbers.replace(old, new)
    pattern = rf"([\d.]+(?:e-?\d+)?) ({'|'.join(_SIZES)})([²⁴]?)"
    powers = {"": 1, "²": 2, "⁴": 4}
    numbers = re.sub(pattern, lambda m: f"({float(m[1]) * _SIZES[m[2]] ** powers[m[3]]})", numbers)
    return eval(numbers.replace("²", "**2"), {"sqrt": math.sqrt, "pi": math.pi})


@pytest.mark.parametrize("code", ["EN 1993-1-1", "AISC 360 LRFD", "AISC 360 ASD"])
@pytest.mark.parametrize("section", ["RHS 120x60x4", "CHS 76.1x3.2", "RHS 300x200x4", "CHS 400x4"])
def test_the_numbers_of_each_line_give_its_result(code, section):
    deck = triangle(section, design=code)
    deck["defaults"]["ultimate"] = "490 MPa"
    deck["bars"] = {
        "AB": {"nodes": ["A", "B"], "section": "RD 20"},
        "AC": ["A", "C"],
        "CB": ["C", "B"],
    }
    solve(deck).write("run.json")
    calculations = json.loads(Path("run.json").read_bytes())["calculations"]
    lines = [line for each in calculations for line in each["lines"] if line["numbers"]]
    assert len(lines) >= 3
    for line in lines:
        assert evaluated(line["numbers"]) == pytest.approx(
            evaluated(line["result"]), rel=6e-3, abs=5e-4
        )


@pytest.mark.parametrize("ending", ["html", "md", "tex"])
def test_a_report_has_the_calculation_and_what_is_not_checked(ending):
    solve(triangle()).write(f"report.{ending}")
    text = Path(f"report.{ending}").read_text("utf-8")
    assert all(part in text for part in ("6.3.1.2", "bar AC", "Not checked: bending"))


def test_the_picture_marks_a_bar_that_fails():
    results = solve(triangle("SHS 60x3"))
    ratio = results.table("design").row("AC")["utilisation"]
    texts = {text.get_text() for text in results.plot(panel="utilisation").axes[0].texts}
    assert ratio > 1
    assert {"Utilisation to EN 1993-1-1", f"{ratio:.2f}"} <= texts


def test_a_code_has_no_closed_form():
    with pytest.raises(trussfem.DeckError, match="`design` has no closed form"):
        solve(triangle(), symbolic=True)


def test_a_plain_deck_has_no_design_table():
    results = solve(triangle(design=None))
    with pytest.raises(trussfem.DeckError, match="no table"):
        results.table("design")


def test_an_angle_buckles_about_its_weakest_axis():
    write(
        "steel.csv", "Name,A (cm2),Iy (cm4),Iz (cm4),Iu (cm4),Iv (cm4)\nL90,15.5,116,116,184,47.9\n"
    )
    row = solve(triangle("L90", sections="steel.csv")).table("design").row("AC")
    assert row["slenderness"] == pytest.approx(500 / math.sqrt(47.9 / 15.5))
    write("steel.csv", "Name,A (cm2),Iy (cm4),Iz (cm4),Iyz (cm4)\nL90,15.5,116,116,68\n")
    assert "`Iyz (cm4)`" in faults(triangle("L90", sections="steel.csv"))[0].message


def test_a_case_that_acts_only_in_combinations_is_not_checked_alone():
    cases = {"dead": {"C": {"fy": -60}}, "wind": {"C": {"fy": 70}}}
    deck = triangle(loads=None, cases=cases, limits={"utilisation": 1})
    results = solve(deck | {"combinations": {"up": "dead + wind"}})
    assert results.summary["most_used"]["case"] == "up"
    only_dead = deck | {"combinations": {"down": "1.35 dead"}}
    assert trussfem.solve(only_dead).status == "failed"


@pytest.mark.parametrize("slip", [{"A": 21.2, "I": 134}, {"A": 2e-3, "strength": "355 GPa"}])
def test_a_value_in_the_wrong_unit_is_doubted(slip):
    deck = triangle(defaults={"E": "210 GPa", "strength": "355 MPa", **slip})
    assert "unlikely-value" in codes(solve(deck))


def roof_with_cases(cases, combinations):
    return {
        "units": {"length": "m", "force": "kN"},
        "defaults": {"E": "210 GPa", "strength": "355 MPa", "section": "SHS 80x4"},
        "nodes": {"A": [0, 0], "B": [8, 0], "C": [4, 3]},
        "bars": {"AB": {"A": "3 cm^2"}, "AC": {}, "CB": {}},
        "supports": {"A": "pinned", "B": "roller"},
        "cases": {name: [{"node": "C", "fy": load}] for name, load in cases.items()},
        "combinations": combinations,
    }


def test_a_tie_that_only_a_bare_case_compresses_is_checked():
    deck = roof_with_cases({"dead": -30, "wind": 10}, {"ULS": "dead + 1.5 wind"})
    results = solve(deck | {"design": "EN 1993-1-1"}, strict=True)
    assert results.table("design").row("AB")["utilisation"] == pytest.approx(10 / 106.5)


def test_a_case_in_no_combination_is_checked_without_a_code_too():
    deck = roof_with_cases({"dead": -30, "crane": -90}, {"ULS": "1.35 dead"})
    assert solve(deck).table("design").row("AB")["max_force"] == pytest.approx(60)
