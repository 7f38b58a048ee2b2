"""`--symbolic`, `--limit` and `--steps`, against the course's formulas."""

import json

import numpy as np
import pytest
import sympy
from sympy import cos, oo, sin, sqrt

from tests.decks import INPUTS, assert_close, cantilever, problem, truss, write

NAMES = "A E H I L N P S a alpha dT f gamma h k EA"
A, E, H, I, L, N, P, S, a, alpha, dT, f, gamma, h, k, EA = SYMBOLS = sympy.symbols(NAMES)  # noqa: E741
c, s = cos(alpha), sin(alpha)


def parsed(text):
    return sympy.sympify(text, dict(zip(NAMES.split(), SYMBOLS, strict=True)))


def column(document, table, name, case="default"):
    return [parsed(row[name]) for row in document["cases"][case][table]]


def assert_same(found, expected):
    """Equal, and written no less compactly."""
    for one, other in zip(found, expected, strict=True):
        assert one == other or sympy.simplify(one - other) == 0
        assert sympy.count_ops(one) <= sympy.count_ops(other) + 1


def test_numbers_stay_exact(solved):
    rows = solved(problem(1), "--symbolic")["cases"]["default"]["displacements"]
    assert [row["ux"] for row in rows] == ["0", "8", "12", "40/3", "16", "18"]


def test_spring_network_with_its_partition(solved):
    document = solved(problem(3), "--symbolic", "--steps")
    assert_same(column(document, "displacements", "ux")[3:], [50 / (7 * k), 75 / (7 * k)])
    steps = document["steps"]
    assert steps["free"] == ["4.ux", "5.ux"]
    assert steps["K_FF"] == [["3*k", "-2*k"], ["-2*k", "6*k"]]
    assert steps["K_EF"] == [["0", "-3*k"], ["-k", "0"], ["0", "-k"]]


def test_reversing_load(solved):
    document = solved(problem(4), "--symbolic")
    assert_same(
        column(document, "displacements", "ux"), [0, f * L**2 / (2 * E * A), f * L**2 / (E * A)]
    )
    assert_same(
        [parsed(document["cases"]["default"]["checks"]["strain_energy"])],
        [f**2 * L**3 / (3 * E * A)],
    )


def test_three_bar_fan(solved):
    document = solved(problem(6), "--symbolic", "--steps")
    moved = [column(document, "displacements", name)[0] for name in ("ux", "uy")]
    assert_same(moved, [H * L / (2 * E * A * s**2 * c), -P * L / (E * A * (2 * c**3 + 1))])
    middle = P / (1 + 2 * c**3)
    forces = [H / (2 * s) + middle * c**2, middle, middle * c**2 - H / (2 * s)]
    assert_same(column(document, "members", "force"), forces)
    assert document["symbolic"]["assumptions"] == ["L > 0", "cos(alpha) > 0"]
    steps = document["steps"]
    diagonal = [2 * E * A * c * s**2 / L, 0, 0, E * A * (1 + 2 * c**3) / L]
    assert_same([parsed(entry) for row in steps["K_FF"] for entry in row], diagonal)
    assert steps["K"][steps["dofs"].index("3.ux")] == ["0"] * 8


def test_the_decks_values_choose_the_branch(solved):
    text = problem(6).read_text().replace("30 deg", "150 deg")
    document = solved(write("a.yaml", text), "--symbolic")
    assert column(document, "members", "length")[0] == -L / c
    assert "-cos(alpha) > 0" in document["symbolic"]["assumptions"]


def test_set_fixes_a_symbol(solved):
    document = solved(problem(6), "--symbolic", "--set", "alpha=60deg")
    assert column(document, "members", "force")[1] == 4 * P / 5


@pytest.mark.parametrize(
    ("limit", "ux", "uy"),
    [("alpha=0", oo, -P * L / (3 * E * A)), ("alpha=pi/2", oo, -P * L / (E * A)), ("E=oo", 0, 0)],
)
def test_limits(solved, limit, ux, uy):
    document = solved(problem(6), "--limit", limit)
    assert [column(document, "displacements", name)[0] for name in ("ux", "uy")] == [ux, uy]
    assert ("displacements.1.ux" in document["symbolic"]["unbounded"]) == (ux == oo)
    assert ("members.3.force" in document["symbolic"]["unbounded"]) == (limit == "alpha=0")


def test_triangles(solved):
    assert column(solved(problem(7), "--symbolic"), "members", "force") == [0, -1, 2 * sqrt(2)]
    document = solved(problem(8), "--symbolic", "--allow-mechanisms")
    assert document["cases"]["default"]["displacements"][3] == {
        "node": "4",
        "ux": "1/20",
        "uy": "1/20",
    }


def test_any_name_is_an_ordinary_symbol(solved):
    deck = {
        "parameters": {"E": 2, "I": 3, "N": 5, "S": 7, "gamma": 11, "lambda": 13, "twice": "2*S"},
        "nodes": [1, 2],
        "springs": {1: {"nodes": [1, 2], "k": "E*I*lambda"}},
        "supports": {1: "x"},
        "loads": [{"node": 2, "fx": "N*twice*gamma"}],
    }
    expected = 2 * N * S * gamma / (E * I * sympy.Symbol("lambda"))
    assert column(solved(deck, "--symbolic"), "displacements", "ux")[1] == expected


def test_heat_on_an_inclined_roller(solved):
    force = column(solved(INPUTS / "heated_frame.yaml", "--symbolic"), "members", "force")[4]
    assert sympy.simplify(force + E * A * alpha * dT / (2 + sqrt(2))) == 0


def test_every_linear_load_and_support_at_once(solved):
    values = {"a": 3, "h": 4, "P": 10, "k": 500, "f": 2, "dT": 20, "S": 0.01, "gamma": 9}
    deck = {
        "parameters": values,
        "defaults": {"E": 1e4, "A": 1, "I": 1, "alpha": 1e-5, "density": 0.1, "strength": 50},
        "nodes": {1: [0, 0], 2: ["a", 0], 3: ["a", "h"], 4: ["a", "h"]},
        "bars": {1: [1, 2], 2: [2, 3], 3: [1, 3]},
        "springs": {4: {"nodes": [3, 4], "k": "k", "direction": "x"}},
        "supports": {1: "fixed", 2: {"normal": [1, 2]}, 4: {"fix": "y", "kx": "k"}},
        "ties": [{"terms": {"4.ux": 1, "2.ux": -2}}],
        "cases": {
            "one": [
                {"node": 3, "fx": "P"},
                {"bar": 3, "q": [0, "f"], "qy": "-f"},
                {"gravity": [0, "-gamma"]},
            ],
            "two": [{"bar": 1, "dT": "dT"}, {"spring": 4, "misfit": "S"}, {"node": 1, "uy": "S"}],
        },
        "combinations": {"both": {"one": 1.35, "two": 1.5}},
    }
    exact, numeric = solved(deck, "--symbolic"), solved(deck)
    at_deck = {sympy.Symbol(name): value for name, value in values.items()}
    for table, name in (("members", "force_end"), ("reactions", "rx"), ("ties", "force")):
        found = [float(value.subs(at_deck)) for value in column(exact, table, name, "both")]
        assert_close(found, [row[name] for row in numeric["cases"]["both"][table]], 1e-9)
    assert exact["cases"]["both"]["checks"]["energy_residual"] == 0


def test_a_determinate_truss_of_25_bars(solved):
    nodes = {
        f"{level}{n}": [f"{n}*a", "h" if level == "t" else 0] for level in "bt" for n in range(7)
    }
    bars = [[f"{u}{n}", f"{v}{n + 1}"] for n in range(6) for u, v in ("bb", "tt", "bt")]
    bars += [[f"b{n}", f"t{n}"] for n in range(7)]
    deck = {
        "parameters": {"a": 2, "h": 1.5, "P": 10, "EA": 1e6},
        "defaults": {"EA": "EA"},
        "nodes": nodes,
        "bars": dict(enumerate(bars)),
        "supports": {"b0": "pinned", "b6": "roller"},
        "loads": [{"node": "b3", "fy": "-P"}],
    }
    forces = column(solved(deck, "--symbolic"), "members", "force")
    assert_same([forces[2], forces[6]], [-P * sqrt(a**2 + h**2) / (2 * h), 3 * P * a / (2 * h)])


def test_a_formula_that_disagrees_with_the_numbers_is_not_shown(cli, monkeypatch):
    from trussfem.analysis.symbolic.forms import Writer

    monkeypatch.setattr(
        Writer, "__call__", lambda *given, honest=Writer.__call__: honest(*given) * 2
    )
    result = cli("solve", problem(3), "--symbolic", exits=2)
    assert ("symbolic-mismatch" in result.stderr, result.stdout) == (True, "")


def test_refusals(solved):
    def refusal(deck, *options):
        (fault,) = (d for d in solved(deck, "--symbolic", *options, exits=2)["diagnostics"])
        return fault["code"], fault["help"]

    assert refusal(INPUTS / "braced_bay.yaml")[0] == "no-closed-form"
    assert refusal(json.loads(json.dumps(cantilever(30), default=list)))[0] == "symbolic-too-large"
    springs = {n: {"nodes": [1, 2], "k": f"k{n}"} for n in range(12)}
    many = {"parameters": {f"k{n}": 1 for n in range(12)}, "nodes": [1, 2], "springs": springs}
    assert (
        "`--set k0=...`"
        in refusal(many | {"supports": {1: "x"}, "loads": [{"node": 2, "fx": 1}]})[1]
    )
    flat = truss([[0, 0], [1, 0]], [[0, 1]], {0: "fixed"}, [{"node": 1, "fx": 1, "fy": "P"}])
    assert refusal(flat | {"parameters": {"P": 0}})[0] == "no-closed-form"
    assert refusal(problem(6), "--limit", "alpha=pi")[0] == "no-limit"
    assert refusal(problem(6), "--limit", "A=-1")[0] == "no-limit"
    assert refusal(problem(6), "--limit", "alpha=90") == ("missing-unit", "write `90deg`")
    assert refusal(problem(6), "--limit", "beta=0")[0] == "unknown-parameter"


def test_the_warren_trusses_stiffness_matrix(solved, cli):
    upper = [
        [0.8333, 0.2887, -0.1667, -0.2887, -0.6667, 0, 0, 0, 0, 0],
        [0.5, -0.2887, -0.5, 0, 0, 0, 0, 0, 0],
        [1, 0, -0.1667, 0.2887, -0.6667, 0, 0, 0],
        [1, 0.2887, -0.5, 0, 0, 0, 0],
        [1.6667, 0, -0.1667, -0.2887, -0.6667, 0],
        [1, -0.2887, -0.5, 0, 0],
        [1, 0, -0.1667, 0.2887],
        [1, 0.2887, -0.5],
        [0.8333, -0.2887],
        [0.5],
    ]
    matrix = np.array(solved(problem(10), "--steps")["steps"]["K"]) / 1e8
    for found in (matrix, matrix.T):
        assert_close(found[np.triu_indices(10)], np.concatenate(upper), 3e-5)
    assert "= 10⁸ ⎢" in cli("solve", problem(10), "--steps").stdout


@pytest.mark.parametrize(
    "example", ["heated_frame.yaml", "hung_beam.yaml", "roof.yaml", "braced_bay.yaml"]
)
def test_the_equations_shown_are_those_that_the_answer_satisfies(solved, example):
    case = {"roof.yaml": "uplift", "braced_bay.yaml": "east"}.get(example, "default")
    document = solved(INPUTS / example, "--steps", "--case", case)
    steps, rows = document["steps"], document["cases"][case]["displacements"]
    metres = {f"{row['node']}.{name}": row[name] / 1000 for row in rows for name in ("ux", "uy")}
    assert_close(
        np.array(steps["K_FF"]) @ [metres[dof] for dof in steps["free"]], steps["f_F"], 1e-10
    )
