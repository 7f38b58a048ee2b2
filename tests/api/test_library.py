"""The library as a program or a notebook uses it."""

import json
import pickle
from html.parser import HTMLParser
from pathlib import Path

import numpy as np
import pandas
import pytest
import sympy

import trussfem
from tests.decks import (
    BRACKET,
    HOSTILE,
    INPUTS,
    assert_close,
    cantilever,
    hostile_deck,
    problem,
    solve,
    truss,
    with_nodes_from,
    write,
)


def test_a_deck_is_solved_in_one_call():
    results = trussfem.solve(INPUTS / "starter.yaml", parameters={"P": "3 kN"})
    assert_close(results.forces, [-4, 5])
    assert trussfem.solve(trussfem.load(INPUTS / "roof.yaml"), case="snow").cases == ("snow",)
    with pytest.raises(TypeError, match="give `parameters` to `load`"):
        trussfem.solve(trussfem.load(problem(6)), parameters={"P": 1})


def test_symbolic_tables_hold_sympy_expressions():
    results = trussfem.solve(trussfem.load(problem(6), parameters={"H": 0}), symbolic=True)
    P, alpha = sympy.symbols("P alpha")
    force = results.table("members").row(2)["force"]
    assert sympy.simplify(force - P / (1 + 2 * sympy.cos(alpha) ** 3)) == 0
    assert results.forces[1] == force
    assert results.reactions[0].tolist() == [0, 0]
    closed = trussfem.solve(problem(6), parameters={"H": 0}, limit={"alpha": 0})
    assert closed.forces[1] == P / 3


def test_a_model_keeps_the_tables_that_it_was_loaded_from():
    model = trussfem.load(with_nodes_from("id,x,y\nA,0,0\nB,0,3\nC,4,0\n"))
    Path("tables/nodes.csv").unlink()
    assert trussfem.solve(model, symbolic=True).forces.tolist() == [-1600, 2000]


def test_a_row_by_its_id():
    roof = solve(INPUTS / "roof.yaml")
    assert roof.case("snow").table("members").row("AB")["force"] == pytest.approx(27, rel=1e-12)
    assert roof.case("snow").table("checks").row()["passed"] is True
    assert roof.table("envelope").row("reaction.A.ry")["min_case"] == "uplift"
    with pytest.raises(ValueError, match="several cases"):
        roof.table("members").row("AB")
    with pytest.raises(KeyError, match="has no member `Ab`; did you mean `AB`"):
        roof.case("snow").table("members").row("Ab")


def test_units_and_the_stiffness_matrix():
    results = solve(problem(7))
    assert results.dofs == ("1.ux", "1.uy", "2.ux", "2.uy", "3.ux", "3.uy")
    assert_close(
        results.stiffness.toarray()[4:], [[-10, -10, 0, 0, 10, 10], [-10, -10, 0, -5, 10, 15]]
    )
    assert set(results.units.values()) == {""}
    units = solve(INPUTS / "starter.yaml").units
    assert (units["stress"], units["stiffness"], units["displacement"]) == ("MPa", "kN/m", "mm")
    on_a_spring = solve(truss([[0], [2]], [[0, 1]], {0: {"kx": 7}}, [{"node": 1, "fx": 1e-3}]))
    assert_close(on_a_spring.stiffness.toarray(), [[5e5, -5e5], [-5e5, 5e5]])


@pytest.mark.parametrize("suffix", ["json", "txt", "md", "tex", "html", "vtu"])
def test_write_gives_the_file_of_the_command(cli, suffix):
    steps = suffix != "vtu"
    cli("solve", problem(5), "-o", f"command.{suffix}", *(["--steps"] if steps else []))
    solve(problem(5)).write(Path(f"library.{suffix}"), steps=steps)
    assert Path(f"library.{suffix}").read_bytes() == Path(f"command.{suffix}").read_bytes()


def test_write_never_replaces_the_deck():
    deck = write("a.json", json.dumps(truss([[0], [1]], [[0, 1]], {0: "x"})))
    with pytest.raises(trussfem.DeckError, match="is an input"):
        solve(deck).write(deck)


def test_the_working_and_the_figure():
    roof = solve(INPUTS / "roof.yaml")
    assert "This is the working of wind" in str(roof.case("wind").steps())
    assert "<math" in roof.steps(method="stiffness")._repr_html_()
    figure = roof.case("wind").plot()
    titles = [text.get_text() for axes in figure.axes for text in axes.texts]
    assert [title for title in titles if title.startswith("Model")] == ["Model and loads: wind"]
    assert figure._repr_png_().startswith(b"\x89PNG")


def notebook_objects(deck):
    model = trussfem.load(deck)
    results = trussfem.solve(model)
    return [model, results, results.table("members"), results.steps()]


def test_a_large_model_is_short_in_a_notebook():
    for each in notebook_objects(cantilever(500)):
        assert len(repr(each)) < 160
        assert len(each._repr_html_()) < 100_000


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.text = set(), ""
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)

    def handle_data(self, data):
        self.text += data


def test_ids_stay_text_in_a_notebook():
    for each in notebook_objects(hostile_deck()):
        page = Page(each._repr_html_())
        assert not page.tags & {"script", "i", "b", "title"}
        assert HOSTILE[4] in page.text
        assert "\x1b" not in page.text + repr(each)


def test_a_table_goes_into_pandas():
    frame = pandas.DataFrame(solve(INPUTS / "roof.yaml").table("members").columns)
    assert frame.shape[0] == 5 * 13
    assert frame.set_index(["case", "member"]).loc[("snow", "AB"), "force"] == pytest.approx(27)


def test_models_and_results_go_to_other_processes():
    model = pickle.loads(pickle.dumps(trussfem.load(INPUTS / "hung_beam.yaml")))
    assert_close(pickle.loads(pickle.dumps(trussfem.solve(model))).forces, [24])


def test_other_areas_change_the_stiffness_and_the_weight_and_leave_no_stale_inertia():
    steel = {"E": 2e11, "diameter": 0.02, "density": 8000}
    model = trussfem.load(truss([[0], [2]], [[0, 1]], {0: "x"}, [{"gravity": 10}], defaults=steel))
    resized = model.with_areas(np.array([1e-3]))
    results = trussfem.solve(resized)
    assert_close(results.reactions[0], [-160])
    assert_close(results.displacements[1], [160 * 2 / (2 * 2e8)])
    assert np.isnan(resized.members.inertia).all()
    with pytest.raises(trussfem.DeckError, match="differs from its deck"):
        trussfem.solve(resized, symbolic=True)


def test_what_a_deck_does_not_give_is_unknown():
    members = trussfem.load(write("a.yaml", BRACKET)).members
    assert (members.modulus.tolist(), members.area.tolist()) == ([200e9] * 2, [1e-4] * 2)
    assert np.isnan([members.inertia, members.density, members.strength]).all()


def test_ids_and_counts_may_be_numbers():
    panel = trussfem.solve(problem(9))
    assert str(panel.steps("force", find=1)) == str(panel.steps("force", find=["1"]))
    assert len(trussfem.solve(INPUTS / "footbridge.yaml", modes=2.0).table("modes")) == 2
