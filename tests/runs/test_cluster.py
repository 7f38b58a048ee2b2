"""`--scheduler`, on a cluster of this machine whose workers cannot see the decks."""

import json
import os
import shutil
import signal
import socket
import subprocess
import sys
import time
from contextlib import chdir, contextmanager
from functools import partial
from pathlib import Path

import cloudpickle
import dask
import pytest
from distributed import Client, LocalCluster

from tests.benchmarks.lattices import grid
from tests.decks import BRACKET, INPUTS, ROOT, problem, write
from tests.runs.test_check_and_batch import contents, statuses
from trussfem.diagnostics import DeckError
from trussfem.runs import cluster, connection
from trussfem.runs.workers import open_workers

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning", "ignore::ResourceWarning")


@contextmanager
def local_cluster(workers, **options):
    # The workers start in the project's folder, where the tests' relative paths lead nowhere.
    with chdir(ROOT):
        running = LocalCluster(
            n_workers=workers,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address=None,
            scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
            silence_logs=100,
            **options,
        )
    with running:
        yield running


@pytest.fixture(scope="module")
def address():
    with local_cluster(2) as running:
        yield running.scheduler_address


def command(*arguments):
    return [sys.executable, "-m", "trussfem", *map(str, arguments)]


def run(*arguments):
    """In a process of its own, which forks with none of Dask's threads about."""
    done = subprocess.run(command(*arguments), capture_output=True, text=True)
    return done.returncode, done.stdout, done.stderr


def decks_of_every_kind():
    shutil.copytree(INPUTS, "in", ignore=shutil.ignore_patterns("snap*", "cable*"))
    grid(30).write_csv(Path("in/grid"))
    write("in/broken.yaml", BRACKET.replace("[B, C]", "[B, D]"))
    write("in/unparsed.yaml", "nodes: [\nbars: {")
    write("in/other.toml", "[tool]\nname = 'no deck'")
    for name in ("missing", "faulty", "binary", "windows"):
        table = "tables\\loads.csv" if name == "windows" else f"{name}.csv"
        write(f"in/{name}.yaml", BRACKET.split("loads:")[0] + f"cases:\n  wind: {table}")
    write("in/faulty.csv", "node,fy\nC,heavy\n")
    write("in/binary.csv", b"\x01\x02\x03")
    write("in/tables/loads.csv", "node,fy\nC,-5\n")
    write("in/mesh.inp", "*NODE\n1,0,0,0\n2,1,0,0\n*ELEMENT,TYPE=T3D2,ELSET=A\n1,1,2\n")
    write(
        "in/rod.inp",
        "*INCLUDE,INPUT=mesh.inp\n*MATERIAL,NAME=S\n*ELASTIC\n100\n"
        "*SOLID SECTION,ELSET=A,MATERIAL=S\n1\n*BOUNDARY\n1,1,3\n2,2,3\n"
        "*STEP\n*STATIC\n*CLOAD\n2,1,1\n*END STEP\n",
    )


@pytest.mark.parametrize("format", ["json", "csv"])
def test_a_batch_is_byte_for_byte_that_of_a_local_run(address, format):
    decks_of_every_kind()
    batch = partial(run, "batch", "in", "--format", format, "-o")
    assert batch("far", "--scheduler", address) == batch("near")
    assert contents("far") == contents("near")
    failed = {deck for deck, status in statuses("far").items() if status == "invalid"}
    assert failed == {f"{n}.yaml" for n in ("broken", "unparsed", "missing", "faulty", "binary")}


def test_a_check_is_that_of_a_local_run(address):
    decks_of_every_kind()
    far = run("check", "in", "--junit", "far.xml", "--scheduler", address)
    assert far == run("check", "in", "--junit", "near.xml")
    assert Path("far.xml").read_bytes() == Path("near.xml").read_bytes()


def test_a_sweep_is_that_of_a_local_run(address):
    sweep = "sweep", problem(6), "--vary", "alpha=0deg:85deg:300", "--format", "csv"
    far = run(*sweep, "--scheduler", address)
    assert far == run(*sweep)
    assert (far[0], far[1].count("\n")) == (0, 301)


def test_large_tables_travel_with_a_sweep(address, cli, monkeypatch):
    deck = grid(40).write_csv(Path("grid"))
    deck.write_text("parameters: {a: 1}\n" + deck.read_text().replace("0.001", "a"))
    assert Path("grid/bars.csv").stat().st_size > 100_000
    monkeypatch.setattr(cluster, "_LARGE", 1_000)
    sweep = "sweep", deck, "--vary", "a=0.001:0.002:5", "--format", "json"
    assert cli(*sweep, "--scheduler", address).stdout == run(*sweep)[1]


def test_a_lost_worker_costs_no_result_and_a_deadly_task_only_its_own(tmp_path):
    def square(number):
        is_first_time = number == 150 and not (tmp_path / "died").exists()
        if is_first_time:
            (tmp_path / "died").touch()
        if is_first_time or number == 40:
            os.kill(os.getpid(), signal.SIGKILL)
        return number**2

    class Travelling:  # as a function that the workers can unpickle
        def __reduce__(self):
            return cloudpickle.loads, (cloudpickle.dumps(square),)

    with (
        dask.config.set({"distributed.scheduler.allowed-failures": 1}),
        local_cluster(2) as running,
        open_workers(None, running.scheduler_address) as workers,
    ):
        results = sorted(workers.run_all(Travelling(), range(200), 200))
    assert results == [(n, None if n == 40 else n**2) for n in range(200)]
    assert (tmp_path / "died").exists()


def test_tasks_are_taken_only_as_they_are_needed(address):
    taken = []
    tasks = (taken.append(number) or -number for number in range(1_000_000))
    with open_workers(None, address) as workers:
        results = workers.run_all(abs, tasks, 1_000_000)
        for done in range(5_000):
            task, result = next(results)
            assert result == -task
            assert len(taken) - done <= 3 * 2 * 500


def test_an_unreachable_scheduler_loses_no_earlier_result(cli, monkeypatch):
    monkeypatch.setattr(connection, "_SECONDS_TO_CONNECT", 0.3)
    write("in/a.yaml", BRACKET)
    run("batch", "in", "-o", "out")
    before = contents("out")
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{unused.getsockname()[1]}"
        said = cli("batch", "in", "-o", "out", "--scheduler", address, exits=2).stderr
    assert f"no scheduler answers at `{address}`" in said
    assert contents("out") == before


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--scheduler", ""], "needs an address"),
        (["--scheduler", "pigeon://127.0.0.1:1"], "cannot reach a scheduler"),
        (["--scheduler", "tcp://127.0.0.1:1", "--jobs", 2], "leave out one"),
    ],
)
def test_bad_options(cli, options, words):
    assert words in cli("check", problem(1), *options, exits=2).stderr


def test_a_scheduler_with_no_workers(cli, monkeypatch):
    monkeypatch.setattr(connection, "_SECONDS_FOR_A_FIRST_WORKER", 0.2)
    with local_cluster(0) as running:
        said = cli("check", problem(1), "--scheduler", running.scheduler_address, exits=2).stderr
    assert "has no workers" in said


def test_a_worker_with_another_trussfem(cli):
    def become(version):
        import trussfem
        from trussfem.runs.fingerprint import fingerprint

        trussfem.__version__ = version
        fingerprint.cache_clear()

    def forget_trussfem():
        sys.modules["trussfem"] = None

    with local_cluster(1) as running, Client(running, set_as_default=False) as client:
        address = running.scheduler_address
        with open_workers(None, address) as workers:
            client.run(become, "0.0.9")
            with pytest.raises(DeckError, match=r"just joined has trussfem 0\.0\.9"):
                list(workers.run_all(abs, [1], 1))
        check = partial(cli, "check", problem(1), "--scheduler", address, exits=2)
        assert "has trussfem 0.0.9" in check().stderr
        client.run(forget_trussfem)
        assert "has no trussfem" in check().stderr


@pytest.mark.parametrize("stop", ["ctrl-c", "lost scheduler"])
def test_a_run_that_is_stopped_leaves_whole_files_and_a_summary(stop):
    for number in range(2_000):
        write(f"in/{number:04}.yaml", BRACKET)
    with local_cluster(1) as running:
        batch = command("batch", "in", "-o", "out", "--scheduler", running.scheduler_address)
        with subprocess.Popen(batch, stdout=subprocess.PIPE, stderr=subprocess.STDOUT) as process:
            while not Path("out/0004.yaml.json").exists() and process.poll() is None:
                time.sleep(0.02)
            if stop == "ctrl-c":
                process.send_signal(signal.SIGINT)
            else:
                running.close()
            output = process.communicate(timeout=120)[0].decode()
    assert process.returncode == (130 if stop == "ctrl-c" else 2)
    assert ("has stopped answering" in output) == (stop != "ctrl-c")
    assert "Traceback" not in output
    assert 0 < len(statuses()) < 2_000
    assert all(json.loads(data) for name, data in contents("out").items() if name != "summary.csv")
