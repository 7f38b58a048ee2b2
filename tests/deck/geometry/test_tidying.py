"""`merge` and `split` on a deck's own tables."""

import numpy as np
import pytest

import trussfem
from tests.decks import assert_close, faults, solve
from trussfem.deck.geometry.coincidence import points_on_lines


def king_post(**more):
    """The apex is typed twice, the tie runs past the foot of the post, and the post is doubled."""
    return {
        "geometry": {"merge": 0.002, "split": True},
        "defaults": {"EA": 1e6},
        "nodes": {"A": [0, 0], "B": [8, 0], "C": [4, 3], "C2": [4.001, 3], "D": [4, 0]},
        "bars": {"tie": ["A", "B"], "left": ["A", "C"], "right": ["C2", "B"]}
        | {"post": ["C", "D"], "again": ["D", "C2"]},
        "supports": {"A": "pinned", "B": "roller"},
        "loads": [{"node": "C2", "fy": -6}, {"bar": "tie", "qy": -3}],
    } | more


def test_the_old_names_still_serve():
    results = solve(king_post(properties={"again": {"EA": 12}}))
    members = results.table("members")
    assert list(members["member"]) == ["tie.1", "tie.2", "left", "right", "post"]
    assert_close(results.forces, [12, 12, -15, -15, 12])
    assert members.row("post")["elongation"] == pytest.approx(3)


def test_expanding_keeps_them_too(cli, solved):
    expected = solved(king_post())["cases"]
    cli("convert", "deck.json", "whole.yaml", "--expand")
    assert solved("whole.yaml")["cases"] == expected


@pytest.mark.parametrize("load", [{"at": 1, "fy": -1}, {"misfit": 0.01}, {"q": [0, 5]}])
def test_a_load_that_depends_on_the_whole_length_is_refused(load):
    assert "`tie.1`" in faults(king_post(loads=[{"bar": "tie"} | load]))[0].help
    solve(king_post(loads=[{"bar": "tie.1"} | load]))


def test_unlike_bars_side_by_side_and_the_ends_of_a_spring_stay():
    deck = king_post(springs={"s": {"nodes": ["ground", "B"], "k": 9, "direction": "x"}})
    deck["nodes"]["ground"], deck["supports"]["ground"] = [8, 0], "fixed"
    deck["bars"]["again"] = {"nodes": ["D", "C2"], "EA": 5}
    model = trussfem.load(deck)
    assert "again" in model.member_ids and "ground" in model.node_ids


def test_a_merge_that_swallows_a_bar_is_an_error():
    assert faults(king_post(geometry={"merge": 3.5}))[0].code == "zero-length"


@pytest.mark.parametrize("dimension", [2, 3])
def test_the_search_for_points_on_lines_misses_none(dimension):
    random = np.random.default_rng(dimension)
    points = np.unique(random.integers(0, 6, (150, dimension)), axis=0).astype(float)
    ends = np.array([random.choice(len(points), 2, replace=False) for _ in range(200)])
    expected = [
        (line, point)
        for line, (a, b) in enumerate(points[ends])
        for point in np.argsort(np.linalg.norm(points - a, axis=1))
        if point not in ends[line]
        and np.linalg.norm([points[point] - a, points[point] - b], axis=1).sum()
        < np.linalg.norm(b - a) + 1e-9
    ]
    assert len(expected) > 10
    assert list(zip(*points_on_lines(points, ends, 1e-6), strict=True)) == expected
