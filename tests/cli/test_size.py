"""`trussfem size`."""

import json
import re
from pathlib import Path

import pytest

from tests.analysis.sizing.test_sizing import triangle
from tests.decks import write


def deck(**changes):
    return write("deck.json", json.dumps(triangle(**changes)))


@pytest.mark.parametrize("output", ["out/sized.yaml", "sized.toml", "sized.json"])
def test_the_sized_deck_solves_to_the_same_results(cli, solved, output):
    Path("out").mkdir()
    path = deck(parameters={"P": "1 kN"}, loads={"C": {"fy": "-P"}})
    found = json.loads(
        cli("size", path, "--set", "P=90kN", "-o", output, "--format", "json").stdout
    )
    assert [row["A"] for row in found["sizing"]] == pytest.approx([2.4, 3, 3], rel=3e-6)
    assert solved(output)["cases"] == found["cases"]


def test_no_design_writes_no_deck(cli):
    result = cli(
        "size", deck(sizing={"A": [1, 2]}), "-o", "sized.yaml", "--format", "json", exits=1
    )
    assert json.loads(result.stdout)["diagnostics"][0]["code"] == "no-design"
    assert not Path("sized.yaml").exists()


def test_the_input_is_never_overwritten(cli):
    before = deck().read_text()
    cli("size", "deck.json", "-o", "deck.json", exits=2)
    assert Path("deck.json").read_text() == before


@pytest.mark.parametrize("output", ["sized.yaml", "sized.toml", "sized.json"])
def test_a_flag_is_written_as_one(cli, output):
    cli("size", deck(), "-o", output)
    assert re.search(r'each"?( =|:) true', Path(output).read_text())
