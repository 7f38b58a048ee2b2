"""`check` and `batch`."""

import csv
import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path
from xml.etree import ElementTree

import pytest

from tests.decks import BRACKET, TOML, problem, write

needs_fork = pytest.mark.skipif(sys.platform != "linux", reason="workers must inherit a patch")


def summary(folder="out"):
    with Path(folder, "summary.csv").open(encoding="utf-8") as file:
        return {row["deck"]: row for row in csv.DictReader(file)}


def statuses(folder="out"):
    return {deck: row["status"] for deck, row in summary(folder).items()}


def contents(folder):
    return {
        str(p.relative_to(folder)): p.read_bytes() for p in Path(folder).rglob("*") if p.is_file()
    }


@pytest.mark.parametrize(
    ("expect", "exits", "words"),
    [
        ("{}", 0, "solved only"),
        (
            "{members: {tie: {force: 2000.001}}, reactions: {A: {ry: 0}}}",
            0,
            "2 expected values met",
        ),
        ("{tolerance: 0.01, members: {tie: {force: 2010}}}", 0, "1 expected value met"),
        (
            "{members: {tie: {force: 2000.01}}}",
            1,
            "members.tie.force: expected 2000.01, found 2000 (relative error 5e-06",
        ),
        ("{displacements: {C: {ux: 0}}}", 1, "found -0.00032"),
        ("{checks: {passed: false}}", 1, "expected false, found true"),
        ("{members: {tye: {force: 2000}}}", 1, "did you mean `tie`?"),
        ("{reactions: {C: {rx: 0}}}", 1, "`reactions` has no node `C`"),
        ("{displacements: {C: {uz: 0}}}", 1, "no column `uz`"),
        ("{cases: {snow: {members: {tie: {force: 2000}}}}}", 1, "no case `snow`"),
        ("{error: mechanism}", 1, "found that the deck solves"),
        ("{error: unknown-key, what: 1}", 0, "as expected"),
        ("{error: mechanism, what: 1}", 1, "found `unknown-key`"),
    ],
)
def test_check_judges_expectations(cli, expect, exits, words):
    deck = write("a.yaml", f"{BRACKET}expect: {expect}\n")
    assert words in cli("check", deck, exits=exits).output


def test_solve_does_not_judge_expectations(cli):
    assert (
        "2000"
        in cli("solve", write("a.yaml", BRACKET + "expect: {members: {tie: {force: 1}}}")).stdout
    )


def test_check_judges_limits_and_writes_junit(cli):
    write("d/good.yaml", BRACKET)
    write("d/<&>.yaml", BRACKET + "limits: {displacement: 1e-9}\n")
    write("d/pyproject.toml", "[project]\nname = 'x'\n")
    cli("check", "d", "--junit", "report.xml", exits=1)
    suite = ElementTree.parse("report.xml").find("testsuite")
    assert [suite.get(count) for count in ("tests", "failures", "skipped")] == ["3", "1", "1"]
    assert suite[0].get("name").endswith("<&>.yaml")
    # Jenkins's schema allows neither of these.
    assert "skipped" not in ElementTree.parse("report.xml").getroot().attrib
    assert "file" not in suite[0].attrib
    assert "limit-exceeded" in suite[0].find("failure").text


def test_finding_no_deck_is_exit_2(cli):
    write("d/config.yaml", "jobs: {test: !Ref x}\n")
    assert "no-decks" in cli("check", "d", exits=2).stderr
    assert "missing-file" in cli("check", "nowhere", exits=2).stderr


@pytest.fixture
def folder():
    write("in/a.yaml", BRACKET)
    write("in/a.toml", TOML)
    write("in/sub dir/Träger.YAML", BRACKET)
    write("in/loose.yaml", problem(8).read_text().replace("expect", "#"))
    write("in/broken.json", "{")
    write("in/package.json", '{"name": "x"}')
    write("in/readings.dat", "1 2 3\n")
    write("in/notes.txt", "")
    write("in/.git/hidden.yaml", "{")
    return {
        "a.toml": "ok",
        "a.yaml": "ok",
        "broken.json": "invalid",
        "loose.yaml": "unstable",
        "package.json": "skipped",
        "readings.dat": "skipped",
        "sub dir/Träger.YAML": "ok",
    }


def test_batch_mirrors_the_tree_whatever_the_jobs(cli, folder):
    one, three = (cli("batch", "in", "-o", f"out{n}", "--jobs", n, exits=1) for n in (1, 3))
    assert list(statuses("out1").items()) == list(folder.items())
    assert contents("out1") == contents("out3")
    assert one.output == three.output
    assert json.loads(Path("out1/sub dir/Träger.YAML.json").read_text())["status"] == "ok"
    row = summary("out1")["a.yaml"]
    assert (row["members"], row["max_tension"], row["max_compression"]) == (
        "2",
        "2000.0",
        "-1600.0",
    )
    assert "mechanism" in summary("out1")["loose.yaml"]["message"]


@pytest.mark.parametrize("output", ["in/results", "in"])
def test_an_output_folder_inside_the_input(cli, folder, output):
    for _ in range(2):
        cli("batch", "in", "-o", output, exits=1)
        assert statuses(output) == folder


def test_equal_names_in_two_folders(cli):
    write("x/a.yaml", BRACKET)
    write("y/a.yaml", BRACKET)
    cli("batch", "x", "y", "x/a.yaml", "-o", "out")
    assert sorted(contents("out")) == ["summary.csv", "x/a.yaml.json", "y/a.yaml.json"]


@pytest.mark.parametrize("format", ["json", "csv"])
def test_a_deck_that_now_fails_leaves_no_old_result(cli, format):
    write("in/a.yaml", BRACKET)
    cli("batch", "in", "-o", "out", "--format", format)
    write("in/a.yaml", BRACKET.replace("[B, C]", "[B, X]"))
    cli("batch", "in", "-o", "out", "--format", format, exits=1)
    assert not any(b"2000" in data for data in contents("out").values())


@needs_fork
def test_a_worker_that_dies_costs_only_its_deck(cli, monkeypatch):
    from trussfem.runs import checking

    def opening(path, usual=checking.open_if_deck):
        if path.stem == "05":
            os.kill(os.getpid(), signal.SIGKILL)
        return 1 / 0 if path.stem == "11" else usual(path)

    monkeypatch.setattr(checking, "open_if_deck", opening)
    for number in range(20):
        write(f"in/{number:02}.yaml", BRACKET)
    cli("batch", "in", "-o", "out", "--jobs", 2, exits=1)
    assert len(statuses()) == 20
    assert [deck for deck, status in statuses().items() if status != "ok"] == ["05.yaml", "11.yaml"]


@pytest.mark.skipif(os.name != "posix", reason="needs named pipes and process groups")
def test_ctrl_c_leaves_whole_files_and_a_summary():
    for number in range(4):
        write(f"in/{number}.yaml", BRACKET)
    os.mkfifo("in/endless.yaml")  # reading it never ends
    command = [sys.executable, "-m", "trussfem", "batch", "in", "-o", "out", "--jobs", "1"]
    with subprocess.Popen(
        command, start_new_session=True, stdout=subprocess.PIPE, stderr=subprocess.STDOUT
    ) as run:
        while not Path("out/3.yaml.json").exists() and run.poll() is None:
            time.sleep(0.05)
        os.killpg(run.pid, signal.SIGINT)
        output = run.communicate(timeout=120)[0].decode()
    assert run.returncode == 130
    assert "Traceback" not in output
    assert {"0.yaml", "1.yaml", "2.yaml"} <= statuses().keys()
    assert all(json.loads(data) for name, data in contents("out").items() if name != "summary.csv")


@pytest.mark.parametrize("name", ["summary.csv", "a.yaml.members.csv"])
def test_batch_never_touches_a_table_that_a_deck_reads(cli, name):
    table = write(name, "node,fy\nC,-1200\n")
    write("a.yaml", BRACKET.partition("loads")[0] + f"loads: {name}\n")
    cli("batch", ".", "-o", ".", exits=2 if name == "summary.csv" else 0)
    cli("check", "a.yaml", "--junit", name, exits=2)
    assert table.read_text() == "node,fy\nC,-1200\n"


@pytest.mark.parametrize(
    "text",
    [
        BRACKET.replace("s:", "z:").replace("nodez", "nodes").replace("barz", "bars"),
        "nodes:[1,2]\nsprings:[1,2]\n",
        "truss:\n" + "".join(f"  {line}\n" for line in BRACKET.splitlines()),
    ],
)
def test_a_broken_deck_fails_and_is_not_skipped(cli, text):
    assert "0 passed, 1 failed" in cli("check", write("a.yaml", text), exits=1).stdout


def test_warnings_are_shown_in_full(cli):
    assert "as radians" in cli("check", write("a.yaml", BRACKET.replace("1200", "cos(30)"))).stderr
    assert "was set with no unit" in cli("sweep", problem(6), "--vary", "alpha=1,2").stderr


def test_the_verdict_of_a_deck_that_misses_its_expectation_says_so(cli):
    write("decks/a.yaml", BRACKET + "expect: {members: {tie: {force: 99}}}\n")
    cli("batch", "decks", "-o", "out", exits=1)
    verdict = json.loads(Path("out/a.yaml.json").read_text())["summary"]["verdict"]
    assert verdict == "FAILED: expect. Equilibrium holds. No warnings."


def test_an_error_may_be_expected_under_a_synonym(cli):
    write("a.yaml", BRACKET.replace("B: fixed", "B: x") + "expected: {error: mechanism}\n")
    assert "1 passed" in cli("check", "a.yaml").output


def test_junit_replaces_its_own_report_and_no_other_xml(cli):
    write("a.yaml", BRACKET)
    cli("check", "a.yaml", "--junit", "report.xml")
    cli("check", "a.yaml", "--junit", "report.xml")
    other = write("pom.xml", '<?xml version="1.0"?><project/>')
    cli("check", "a.yaml", "--junit", other, exits=2)
    assert other.read_text().endswith("<project/>")
