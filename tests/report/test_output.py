"""What `trussfem solve` prints and writes."""

import csv
import io
import json
import os
import pickle
import re
import subprocess
import sys
from pathlib import Path

import meshio
import pytest

import trussfem
from tests.decks import (
    BRACKET,
    HOSTILE,
    INPUTS,
    LINEAR_EXAMPLES,
    assert_close,
    cantilever,
    hostile_deck,
    mechanism,
    problem,
    solve,
    write,
)
from trussfem.report.files import is_result


def files_here():
    return sorted(path.name for path in Path().iterdir())


def process(*arguments, **options):
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True} | options
    return subprocess.run([sys.executable, "-m", "trussfem", *map(str, arguments)], **options)


def test_the_json_document(solved):
    document = solved(problem(5))
    assert list(document)[:6] == ["format", "status", "title", "dimension", "units", "diagnostics"]
    assert (document["format"], document["status"], document["dimension"]) == (1, "ok", 2)
    case = document["cases"]["default"]
    assert list(case) == ["displacements", "reactions", "members", "checks"]
    assert list(case["members"][2])[:12] == [
        *("member", "type", "start", "end", "length", "force", "force_start", "force_end"),
        *("elongation", "strain", "stress", "energy"),
    ]
    assert (case["members"][2]["member"], case["members"][2]["stress"]) == ("3", None)
    assert case["checks"]["passed"] is True


def test_json_is_written_for_an_unstable_or_missing_deck(solved):
    unstable = solved(problem(8), exits=3)
    assert (unstable["status"], unstable["mechanisms"]["count"]) == ("unstable", 1)
    ((moving,),) = unstable["mechanisms"]["shapes"]
    assert moving == {"node": "4", "ux": pytest.approx(0.5**0.5), "uy": pytest.approx(-(0.5**0.5))}
    assert solved("absent.yaml", exits=2)["diagnostics"][0]["code"] == "missing-file"


@pytest.mark.parametrize("example", ["roof.yaml", "hung_beam.yaml", "p03_spring_network.yaml"])
def test_csv_json_and_python_give_the_same_tables_to_the_last_digit(cli, solved, example):
    cli("solve", INPUTS / example, "--format", "csv", "-o", "out")
    document, results = solved(INPUTS / example), solve(INPUTS / example)
    for path in Path("out").iterdir():
        rows = list(results.table(path.stem))
        for typed, row in zip(csv.DictReader(path.read_text().splitlines()), rows, strict=True):
            assert next(iter(typed)) == "case"
            assert typed.keys() == row.keys()
            for name, value in row.items():
                read = json.loads(typed[name]) if isinstance(value, float | bool) else typed[name]
                assert read == ("" if value is None else value)
        if path.stem not in document:
            parts = {case: tables[path.stem] for case, tables in document["cases"].items()}
            assert rows == [
                {"case": case} | row
                for case, part in parts.items()
                for row in (part if isinstance(part, list) else [part])
            ]


def test_the_names_of_csv_files(cli):
    cli("solve", problem(7), "-o", "run.csv")
    cli("solve", problem(7), "-o", "one.csv", "--table", "members")
    tables = ["checks", "displacements", "members", "reactions"]
    assert files_here() == ["one.csv", *(f"run.{name}.csv" for name in tables)]
    printed = cli("solve", problem(7), "--format", "csv", "--table", "members").stdout
    assert printed == Path("one.csv").read_text()


@pytest.mark.parametrize("example", LINEAR_EXAMPLES, ids=lambda path: path.stem)
def test_tables_fit_80_columns_with_nothing_cut(cli, example):
    output = cli("solve", example, "--allow-mechanisms", "--steps").stdout
    assert max(map(len, output.splitlines())) <= 80
    assert "…" not in output
    assert "\x1b" not in output
    assert not re.search(r"\de-1[3-9]\b", output)


def test_tables_have_units_and_words(cli, monkeypatch):
    for columns in ("80", "30"):
        monkeypatch.setenv("COLUMNS", columns)
        output = cli("solve", problem(5)).stdout
        for words in (
            "[mm]",
            "[MPa]",
            "-18219.4",
            "compression",
            "tension",
            "-0.000724928",
            "82.815",
        ):
            assert words in output


def test_a_long_table_shows_its_extremes_and_how_to_see_the_rest(cli):
    deck = write("long.json", json.dumps(cantilever(150), default=list))
    brief = cli("solve", deck).stdout
    assert len(brief.splitlines()) < 100
    assert re.search(r"-150 +compression", brief)
    assert "--table members" in brief
    assert cli("solve", deck, "--table", "members").stdout.count("compression") >= 150


def test_users_text_stays_text(cli, solved):
    document = solved(hostile_deck())
    assert [row["node"] for row in document["cases"]["=A1<b>"]["displacements"]] == HOSTILE
    shown = cli("solve", "deck.json", "--steps").output
    assert "\x1b" not in shown
    assert "[bold red]x[/]" in shown
    table = cli("solve", "deck.json", "--format", "csv", "--table", "displacements").stdout
    rows = list(csv.reader(io.StringIO(table)))[1:]
    assert [row[1] for row in rows] == [
        "'=1+1",
        HOSTILE[1],
        "\\x1b[31m",
        *HOSTILE[3:5],
        "'@sum",
        *HOSTILE[6:],
    ]
    assert (rows[1][0], rows[1][2]) == ("'=A1<b>", "-2.0")


def test_an_input_is_never_overwritten(cli):
    table = write("members.csv", "id,start,end\nstrut,A,C\ntie,B,C\n")
    write("a.yaml", re.sub(r"bars:.*?supports", "bars: members.csv\nsupports", BRACKET, flags=re.S))
    write("broken.json", "{")
    before = table.read_text()
    assert "overwrite" in cli("solve", "a.yaml", "--format", "csv", "-o", ".", exits=2).stderr
    assert "overwrite" in cli("solve", "broken.json", "-o", "./broken.json", exits=2).stderr
    assert files_here() == ["a.yaml", "broken.json", "members.csv"]
    assert (table.read_text(), Path("broken.json").read_text()) == (before, "{")


def test_a_disk_that_fills_leaves_the_old_files_whole(cli, monkeypatch):
    def filling(parts):
        yield b"half"
        if parts[0].name == "members":
            raise OSError(28, "No space left on device")

    write("run.displacements.csv", "old")
    monkeypatch.setattr("trussfem.report.csv_output.csv_chunks", filling)
    assert "No space left" in cli("solve", problem(7), "-o", "run.csv", exits=2).stderr
    assert {path.name: path.read_text() for path in Path().iterdir()} == {
        "run.displacements.csv": "old"
    }


@pytest.mark.parametrize(
    "options",
    [
        ["-o", "file/below.json"],
        ["-o", "results.docx"],
        ["-o", "a.json", "--format", "csv"],
        ["--table", "ties"],
        ["--case", "snow"],
        ["--set", "P"],
        ["--steps", "--format", "csv"],
    ],
)
def test_bad_usage(cli, options):
    write("file", "")
    assert cli("solve", problem(7), *options, exits=2).stdout == ""
    assert files_here() == ["file"]


def test_a_closed_pipe_ends_quietly_with_the_solves_own_code():
    reader, writer = os.pipe()
    os.close(reader)
    result = process("solve", problem(7), stdout=writer)
    os.close(writer)
    assert (result.returncode, result.stderr) == (0, "")


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")
def test_standard_output_on_a_full_disk():
    with Path("/dev/full").open("w") as full:
        result = process("solve", problem(7), stdout=full)
    assert (result.returncode, result.stderr.split(":")[0]) == (2, "error[cannot-write]")


def test_a_terminal_without_unicode():
    write("a.yaml", "title: α für 漢\nunits: {length: m, force: kN}\n" + BRACKET)
    result = process("solve", "a.yaml", "--steps", env=os.environ | {"PYTHONIOENCODING": "ascii"})
    assert result.returncode == 0
    assert result.stdout.startswith("alpha f\\xfcr \\u6f22")
    assert "[kN/m^2]" in result.stdout


HEAVY = {"sympy", "matplotlib", "pypardiso", "rslab", "dask", "scipy.spatial", "unittest"}


@pytest.mark.parametrize(
    ("arguments", "absent"),
    [
        (["--help"], {"numpy", "rich"}),
        (["--version"], {"numpy", "rich"}),
        (["solve", "--help"], {"numpy", "rich"}),
        (["solve", problem(1)], HEAVY),
        (["solve", problem(5)], HEAVY),
    ],
)
def test_heavy_libraries_load_only_when_needed(arguments, absent):
    result = process(*arguments, env=os.environ | {"PYTHONPROFILEIMPORTTIME": "1"})
    imported = {line.split("|")[-1].strip() for line in result.stderr.splitlines()}
    assert result.returncode == 0
    assert "click" in imported
    assert not imported & absent


@pytest.mark.parametrize(
    ("arguments", "extra"),
    [
        (["solve", "--symbolic"], "symbolic"),
        (["plot"], "plot"),
        (["solve", "--solver=pardiso"], "fast"),
    ],
)
def test_a_missing_extra_is_one_line(cli, monkeypatch, arguments, extra):
    monkeypatch.setattr("trussfem.diagnostics.find_spec", lambda module: None)
    (line,) = cli(*arguments, problem(7), exits=2).stderr.strip().splitlines()
    assert f'pip install ".[{extra}]"' in line


def test_vtu_reads_back(cli):
    cli("solve", problem(7), "-o", "a.vtu")
    mesh = meshio.read("a.vtu")
    assert_close(mesh.points, [[0, 0, 0], [10, 0, 0], [10, 10, 0]])
    assert mesh.cells_dict["line"].tolist() == [[0, 1], [1, 2], [0, 2]]
    assert_close(mesh.point_data["displacement"][2], [0.4, -0.2, 0])
    assert_close(mesh.point_data["reaction"][0], [-2, -2, 0])
    assert_close(mesh.cell_data["force"][0], [0, -1, 8**0.5])
    cli("solve", INPUTS / "braced_bay.yaml", "-o", "b.vtu")
    assert_close(meshio.read("b.vtu").cell_data["stress:gravity"][0], [-25, 0, -25, 0, 0])
    cli(
        "solve",
        write("c.json", json.dumps(hostile_deck() | {"combinations": {"c": {"=A1<b>": 1}}})),
        "-o",
        "c.vtu",
    )
    assert "force:=A1<b>" in meshio.read("c.vtu").cell_data


def test_the_public_surface():
    names = [
        "DeckError",
        "Diagnostic",
        "MechanismError",
        "Model",
        "Results",
        "TrussError",
        "load",
        "size",
        "solve",
    ]
    assert trussfem.__all__ == names
    assert all(callable(getattr(trussfem, name)) for name in names)
    model = trussfem.load(INPUTS / "roof.yaml")
    with pytest.raises(ValueError, match="read-only"):
        model.coordinates[0, 0] = 1
    with pytest.raises(ValueError, match="several cases"):
        _ = trussfem.solve(model).forces
    assert pickle.loads(pickle.dumps(mechanism(problem(8)))).mechanisms.count == 1


def test_a_users_csv_with_the_name_of_a_table_is_not_removed(cli):
    mine = write("out/design.csv", "case,note\ndead,mine\n")
    cli("solve", INPUTS / "starter.yaml", "--format", "csv", "-o", "out")
    assert mine.read_text() == "case,note\ndead,mine\n"


@pytest.mark.parametrize("example", ["bridge", "footbridge", "snap_through", "roof"])
def test_each_of_our_own_tables_is_known_as_a_result(cli, example):
    cli("solve", INPUTS / f"{example}.yaml", "--format", "csv", "-o", "out")
    assert [path.name for path in Path("out").iterdir() if not is_result(path)] == []


def test_one_table_does_not_go_into_a_vtu_file(cli):
    cli("solve", INPUTS / "starter.yaml", "--table", "reactions", "-o", "a.vtu", exits=2)
    assert not Path("a.vtu").exists()
