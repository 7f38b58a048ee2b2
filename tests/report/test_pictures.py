"""Figures, and the HTML report in a real browser."""

import io
import json
import os
import re
import shutil
import subprocess
from itertools import combinations
from pathlib import Path
from urllib.parse import unquote
from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from PIL import Image

import trussfem
from tests.benchmarks.lattices import grid
from tests.decks import EXAMPLES, INPUTS, assert_close, hostile_deck, problem, solve, truss, write
from trussfem.analysis.static.solve import solve_static
from trussfem.report.pictures.diagrams import along_members
from trussfem.report.pictures.projection import VIEWS, project

BROWSER = (
    shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
)
needs_browser = pytest.mark.skipif(not BROWSER, reason="needs Chromium")


def words_in(svg):
    return [text.text for text in ElementTree.parse(svg).iterfind(".//{*}text")]


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda path: path.stem)
def test_everything_is_labelled_and_no_label_sits_on_another(example):
    model = trussfem.load(example)
    figure = trussfem.solve(model, allow_mechanisms=True).plot()
    renderer = FigureCanvasAgg(figure).get_renderer()
    texts = [text for axes in figure.axes for text in axes.texts]
    boxes = [(text.get_text(), text.get_window_extent(renderer)) for text in texts]
    assert not [(a, b) for (a, one), (b, other) in combinations(boxes, 2) if one.overlaps(other)]
    words = [word for word, _ in boxes]
    names = [*model.node_ids, *(f"({member})" for member in model.member_ids)]
    # In a crowded view, some members find no room.
    if example.stem in ("dome", "drawn_tower", "steel_roof"):
        names = model.node_ids
    for name in ["A", "B", "(cable)"] if example.stem == "cable" else names:
        assert words.count(name) >= len(model.cases), name


@pytest.mark.parametrize(
    ("name", "start"), [("a.png", b"\x89PNG"), ("a.PDF", b"%PDF"), ("a.svg", b"<?xml")]
)
def test_formats(cli, name, start):
    cli("plot", problem(5), "-o", name)
    assert Path(name).read_bytes().startswith(start)


def test_a_figure_states_its_values(cli):
    cli("plot", INPUTS / "braced_bay.yaml", "--case", "east", "--scale", "25", "-o", "a.svg")
    words = words_in("a.svg")
    assert {"+20", "−62", "slack", "(16, −50) kN", "62 kN"} <= set(words)
    assert any(word.startswith("displacements × 25;") for word in words)
    assert "stroke-dasharray" in Path("a.svg").read_text()


def test_a_mechanism_is_drawn_and_is_still_exit_3(cli):
    cli("plot", problem(8), "-o", "a.svg", exits=3)
    assert "Mechanism 1 of 1" in words_in("a.svg")


def test_ids_are_not_read_as_maths(cli):
    cli("plot", write("a.json", json.dumps(hostile_deck())), "-o", "a.svg")
    assert "$a_b$%\\{" in words_in("a.svg")


def test_labels_thin_out_on_a_large_model(cli):
    cli("plot", grid(20).write_csv(Path("grid")), "--view", "xz", "-o", "a.svg")
    assert 10 < len(words_in("a.svg")) < 80


def test_parallel_springs_have_lanes_of_their_own_and_3d_keeps_its_scales():
    deck = {"defaults": {"k": 1}, "nodes": [1, 2, 3], "springs": {1: [1, 2], 2: [2, 3], 3: [2, 3]}}
    assert project(trussfem.load(deck), VIEWS["iso"]).lanes.tolist() == [0, 0, 1]
    axes = project(trussfem.load(INPUTS / "tower.yaml"), (33, 21)).axes
    assert_close(axes.T @ axes, np.eye(2), 1e-11)


@pytest.mark.parametrize(("ends", "q"), [([0, 1], [0, 6]), ([1, 0], [-6, 0])])
def test_the_diagrams_are_exact_between_nodes(ends, q):
    solution = solve_static(
        trussfem.load(truss([[0], [2]], [ends], {0: "x"}, [{"bar": 0, "q": q}]))
    )
    x, force, moved = along_members(solution.structure, solution.cases["default"], 7)
    assert_close(force, 6 - 1.5 * x**2)
    assert_close(moved, (6 * x - 0.5 * x**3) / 1e6)


def test_a_sweep_is_drawn(cli):
    cli(
        "sweep",
        problem(6),
        "--vary",
        "alpha=0:80deg:5",
        "--watch",
        "displacements.1.ux",
        "--plot",
        "a.svg",
    )
    assert {"alpha [deg]", "displacements.1.ux [m]", "no solution"} <= set(words_in("a.svg"))


def in_browser(page, script):
    """What a script returns when it runs at the end of the page."""
    answer = f"encodeURIComponent(JSON.stringify((() => {{{script}}})()))"
    probe = f"<script>document.body.dataset.answer = {answer}</script>"
    copy = write("probed.html", Path(page).read_text("utf-8").replace("</body>", probe + "</body>"))
    flags = "--headless --disable-gpu --disable-quic --no-first-run"
    flags += " --disable-background-networking --disable-component-update --disable-sync"
    flags += " --no-sandbox" * (hasattr(os, "geteuid") and os.geteuid() == 0)
    command = [
        BROWSER,
        *flags.split(),
        f"--user-data-dir={Path('profile').resolve()}",
        "--window-size=1200,2000",
        "--dump-dom",
    ]
    dom = subprocess.run(
        [*command, copy.resolve().as_uri()], capture_output=True, text=True, timeout=120
    ).stdout
    return json.loads(unquote(re.search('data-answer="(.*?)"', dom)[1]))


def test_the_report_needs_nothing_outside_itself(cli):
    cli("solve", INPUTS / "roof.yaml", "--steps", "-o", "a.html")
    page = Path("a.html").read_text("utf-8")
    assert {link[:5] for link in re.findall(r'(?:src|href)="([^#"][^"]*)"', page)} == {"data:"}
    assert page.count("<figure>") == 5
    assert "thickness: 3.2 mm" in page


@needs_browser
def test_pointing_shows_a_members_values_and_tables_sort(cli):
    cli("solve", problem(9), "-o", "a.html")
    tip, rising, falling = in_browser(
        "a.html",
        """
        const box = document.querySelectorAll(".member")[5].getBoundingClientRect();
        const [clientX, clientY] = [box.x + box.width / 2, box.y + box.height / 2];
        document.elementFromPoint(clientX, clientY)
          .dispatchEvent(new PointerEvent("pointermove", {bubbles: true, clientX, clientY}));
        const heading = [...document.querySelectorAll("th")]
          .find((th) => th.textContent == "force [kN]");
        const rows = heading.closest("table").tBodies[0].rows;
        const order = () => (heading.click(), [...rows].map((row) => row.cells[0].textContent));
        return [document.getElementById("tip").innerText, order(), order()];
        """,
    )
    assert tip.splitlines()[:3] == ["bar 1: 1 → 2", "length: 6 m", "force: 44.6206 kN"]
    assert (rising[0], rising[-2:], falling[:2]) == ("3", ["1", "4"], ["4", "1"])


@needs_browser
def test_the_maths_is_typeset(cli):
    cli("solve", problem(6), "--steps", "--symbolic", "-o", "a.html")
    script = """
        const [above, below] = [...document.querySelector("mfrac").children]
          .map((part) => part.getBoundingClientRect());
        return [above.bottom <= below.top, document.querySelectorAll("mfenced").length];
    """
    assert in_browser("a.html", script) == [True, 0]


@needs_browser
def test_users_text_stays_text_in_the_report(cli):
    cli("solve", write("a.json", json.dumps(hostile_deck())), "--steps", "-o", "a.html")
    script = """
        return [document.title, document.scripts.length, document.querySelectorAll("i, b").length];
    """
    title, scripts, markup = in_browser("a.html", script)
    assert (title[:16], scripts, markup) == ("</title><script>", 2, 0)


def words_of(figure):
    return [text.get_text() for axes in figure.axes for text in axes.texts]


def test_the_forces_alone_are_marked_t_and_c_in_black_and_grey():
    figure = solve(INPUTS / "pratt.yaml").plot(panel="forces")
    assert len(figure.axes) == 1
    assert {"35 C", "28.5 T", "0"} <= set(words_of(figure))
    pixels = np.asarray(Image.open(io.BytesIO(figure._repr_png_())))
    assert not np.ptp(pixels[..., :3], axis=2).any()


@pytest.mark.parametrize(
    ("panel", "title"), [("model", "Model and loads"), ("deformed", "Forces and reactions")]
)
def test_one_panel_alone(panel, title):
    words = words_of(solve(problem(9)).plot(panel=panel))
    assert [word for word in words if word in ("Model and loads", "Forces and reactions")] == [
        title
    ]


@pytest.mark.parametrize(
    ("deck", "panel"), [(problem(9), "diagrams"), (INPUTS / "statics.yaml", "deformed")]
)
def test_a_panel_that_the_deck_cannot_have_is_refused(cli, deck, panel):
    assert "--panel forces" in cli("plot", deck, "--panel", panel, exits=2).stderr


def test_the_forces_alone_are_drawn_with_a_load_along_a_bar():
    deck = truss([[0, 0], [4, 0], [2, 2]], [[0, 1], [0, 2], [1, 2]], {0: "xy", 1: "y"})
    figure = trussfem.solve(deck | {"loads": [{"bar": 0, "qy": -7}]}).plot(panel="forces")
    assert "7" in words_of(figure)


def test_the_utilisation_of_a_moving_load_is_drawn_for_both_extremes():
    results = trussfem.solve(INPUTS / "bridge.yaml").case("truck")
    least = results.case("truck.min").table("members")["utilisation"]
    assert f"{least.max():.2f}" in words_of(results.plot(panel="utilisation"))
