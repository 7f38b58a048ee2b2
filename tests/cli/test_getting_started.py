"""`new`, `schema`, `convert` and `--help`."""

import json
import shutil
import tomllib
from pathlib import Path

import jsonschema
import pytest
import yaml

from tests.deck.foreign import test_abaqus, test_nastran
from tests.decks import BRACKET, EXAMPLES, hostile_deck, problem, with_nodes_from, write
from trussfem.cli.main import main
from trussfem.deck.files import open_deck

SUFFIXES = [".yaml", ".toml", ".json"]


def as_others_read_it(path):
    read = {".yaml": yaml.safe_load, ".toml": tomllib.loads, ".json": json.loads}[path.suffix]
    return json.loads(json.dumps(read(path.read_text("utf-8"))))


def test_new_prints_a_deck_that_solves_or_an_example(cli):
    assert "All checks passed" in cli("solve", "-", input=cli("new").stdout).stdout
    assert cli("new", "fan").stdout == problem(6).read_text()
    listing = dict(line.split(None, 1) for line in cli("new", "--list").stdout.splitlines())
    assert list(listing) == [path.stem for path in EXAMPLES]
    assert listing["gap"] == "A heated rod that closes a gap and meets a wall"
    assert "`roof`" in cli("new", "pylon", exits=2).stderr


def test_the_schema_takes_every_example_and_refuses_mistakes(cli):
    schema = json.loads(cli("schema").stdout)
    jsonschema.Draft7Validator.check_schema(schema)
    validator = jsonschema.Draft7Validator(schema)
    for path in EXAMPLES:
        validator.validate(as_others_read_it(path))
    for old, new in (("supports", "suports"), ("fy", "fw"), ("[B, C]", "[B]")):
        assert not validator.is_valid(yaml.safe_load(BRACKET.replace(old, new)))


@pytest.mark.parametrize("command", ["", *main.commands])
def test_help_ends_with_an_example(cli, command):
    last = cli(*command.split(), "--help").stdout.rstrip().splitlines()[-1]
    assert last.strip().startswith(f"trussfem {command}".strip())


@pytest.mark.parametrize("suffix", SUFFIXES)
@pytest.mark.parametrize("example", EXAMPLES, ids=lambda path: path.stem)
def test_converting_keeps_everything_as_typed(cli, example, suffix):
    for file in example.parent.glob(f"{example.stem}.*"):
        shutil.copy(file, file.name)
    cli("convert", example.name, "new" + suffix)
    assert open_deck("new" + suffix).tree == {"format": "1"} | open_deck(example).tree
    assert as_others_read_it(Path("new" + suffix))["format"] == 1


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_converting_keeps_awkward_ids(cli, suffix):
    deck = hostile_deck()
    deck["nodes"] += [
        "010",
        "1.10",
        "no",
        "null",
        "1e3",
        "a: b",
        "#",
        "~",
        "-",
        "1_0",
        "0x1F",
        "a\u00a0b",
    ]
    cli("convert", write("old.json", json.dumps(deck)), "new" + suffix)
    assert open_deck("new" + suffix).tree["nodes"] == deck["nodes"]
    assert as_others_read_it(Path("new" + suffix))["title"] == deck["title"]


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_a_converted_foreign_deck_gives_the_same_results(cli, solved, suffix):
    steps = "".join(map(test_abaqus.step, test_abaqus.STEPS))
    for old in (write("a.inp", test_abaqus.TRIPOD + steps), test_nastran.bdf(test_nastran.BRACKET)):
        cli("convert", old, "new" + suffix, "--force")
        assert solved("new" + suffix)["cases"] == solved(old)["cases"]


def test_converting_into_another_folder_keeps_the_csv_tables(cli, solved):
    old = with_nodes_from("id,x,y\nA,0,0\nB,0,3\nC,4,0\n")
    cli("convert", old, "elsewhere/new.toml")
    assert solved("elsewhere/new.toml")["cases"] == solved(old)["cases"]


def test_convert_never_overwrites_unasked(cli):
    old, new = write("old.yaml", BRACKET), write("new.toml", "precious")
    cli("convert", old, new, exits=2)
    cli("convert", old, old, "--force", exits=2)
    assert (old.read_text(), new.read_text()) == (BRACKET, "precious")


def test_converting_into_another_folder_keeps_the_table_of_a_case(cli, solved):
    write("dead.csv", "node,fy\nC,-1200\n")
    write("a.yaml", BRACKET[: BRACKET.index("loads:")] + "cases: {dead: {loads: dead.csv}}\n")
    cli("convert", "a.yaml", "out/a.yaml")
    assert solved("out/a.yaml")["cases"] == solved("a.yaml")["cases"]
