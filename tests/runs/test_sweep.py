"""`sweep`."""

import csv
import json
from math import cos, radians, sin
from pathlib import Path

import pytest

from tests.decks import INPUTS, problem, write


def test_sweep_follows_the_formula_and_a_mechanism_is_a_row(cli):
    watch = ["--watch", "displacements.1.ux", "--watch", "members.2.force"]
    cli("sweep", problem(6), "--vary", "alpha=0deg:85deg:18", *watch, "-o", "a.csv")
    closed, *rows = csv.DictReader(Path("a.csv").read_text().splitlines())
    assert (closed["status"], closed["displacements.1.ux"]) == ("unstable", "")
    assert [float(row["alpha"]) for row in rows] == list(range(5, 90, 5))
    for row in rows:
        c, s = cos(radians(float(row["alpha"]))), sin(radians(float(row["alpha"])))
        assert float(row["displacements.1.ux"]) == pytest.approx(1e-3 / (2 * c * s * s), rel=1e-12)
        assert float(row["members.2.force"]) == pytest.approx(2e4 / (1 + 2 * c**3), rel=1e-12)


def test_sweep_over_a_grid_and_over_cases(cli):
    ranges = ["--vary", "P=1kN,2000N", "--vary", "H=0:1kN:2"]
    document = json.loads(cli("sweep", problem(6), *ranges, "--format", "json").stdout)
    assert [(row["P"], row["H"]) for row in document["rows"]] == [(1, 0), (1, 1), (2, 0), (2, 1)]
    assert document["units"]["P"] == "kN"
    deck = write(
        "a.yaml",
        "parameters: {P: 1}\n" + (INPUTS / "braced_bay.yaml").read_text().replace("16}", "P}"),
    )
    output = cli("sweep", deck, "--vary", "P=4,8", "--watch", "members.up.force").stdout
    assert ["8", "east", "ok", "10"] in [line.split()[:4] for line in output.splitlines()]


@pytest.mark.parametrize(
    "options",
    [
        ["--vary", "beta=1:2:3"],
        ["--vary", "alpha=1deg:2deg"],
        ["--vary", "alpha=1deg:2deg:0"],
        ["--vary", "alpha=1deg:2m:3"],
        ["--vary", "L=1kN,2kN"],
        ["--vary", "alpha=1deg,2deg", "--watch", "members.9.force"],
        ["--vary", "alpha=1deg,2deg", "--watch", "force"],
    ],
)
def test_a_bad_sweep(cli, options):
    assert cli("sweep", problem(6), *options, exits=2).stdout == ""
