"""Under `--symbolic`, a name that has no value is a symbol."""

import re

import pytest
import sympy

import trussfem
from tests.decks import codes, member, typed

P, L, EA, theta = sympy.symbols("P L EA theta")
VEE = """
    defaults: {EA: EA}
    nodes: {A: [-L*sin(theta), L*cos(theta)], B: [L*sin(theta), L*cos(theta)], C: [0, 0]}
    bars: [AC, BC]
    supports: {A: pin, B: pin}
    loads: {C: {fy: -P}}
"""


def test_the_formulas_and_the_note():
    results = trussfem.solve(typed(VEE), symbolic=True)
    assert member(results, "AC")["force"] == P / (2 * sympy.cos(theta))
    assert results.displacements[2, 1] == -P * L / (2 * EA * sympy.cos(theta) ** 2)
    assert codes(results) == ["free-symbols"]
    assert all(f"`{name}`" in results.diagnostics[0].message for name in ("P", "L", "EA", "theta"))


def test_no_value_is_invented(cli, solved):
    path = typed(VEE)
    assert set(solved(path, "--symbolic")["symbolic"]["symbols"].values()) == {None}
    cli("solve", path, "--symbolic", "--steps", "-o", "a.html", "-o", "a.txt")
    page = path.with_name("a.html").read_text()
    assert "Not to scale." in page
    assert not re.search(r"\d\.\d", "".join(re.findall(">([^<]*)</text>", page)))
    assert "." not in "".join(
        word for word in path.with_name("a.txt").read_text().split() if word[-1].isdigit()
    )
    with pytest.raises(trussfem.DeckError, match="needs values"):
        trussfem.solve(path, symbolic=True).plot()


def test_a_limit_and_a_set_value():
    results = trussfem.solve(typed(VEE), limit={"theta": "60 deg"}, parameters={"L": 2})
    assert results.displacements[2, 1] == -4 * P / EA


def test_a_symbol_as_the_angle_of_a_force():
    deck = typed(VEE.replace("{fy: -P}", "{force: P, angle: phi}"))
    reactions = trussfem.solve(trussfem.load(deck, symbolic=True)).reactions
    assert sympy.simplify(reactions[:, 0].sum() + P * sympy.cos(sympy.Symbol("phi"))) == 0


def test_a_place_along_a_span_is_taken_to_lie_within_it(solved):
    deck = {"EA": "EA", "nodes": {1: 0, 2: "a", 3: "L"}, "bars": ["12", "23"]}
    document = solved(deck | {"supports": {1: "x", 3: "x"}, "loads": {2: "P"}}, "--symbolic")
    assert "L - a > 0" in document["symbolic"]["assumptions"]
    assert document["cases"]["default"]["members"][1]["force"] == "-P*a/L"


def test_limits_need_values():
    with pytest.raises(trussfem.DeckError, match="cannot be judged"):
        trussfem.solve(typed(VEE + "    limits: {uy: 1}\n"), symbolic=True)
