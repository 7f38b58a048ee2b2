"""Runs tasks on a Dask cluster, in batches that are bounded in number, time and size."""

import pickle
import time
import zlib
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import CancelledError
from dataclasses import dataclass
from queue import Empty, SimpleQueue
from typing import Any, Generic, TypeVar

from distributed import Client, Future, KilledWorker

from trussfem.runs.connection import (
    lost_scheduler,
    no_workers,
    other_trussfem,
    thread_count,
    worker_entry,
)

Task = TypeVar("Task")
Result = TypeVar("Result")

_BATCHES_PER_THREAD = 3  # in flight
_SECONDS_PER_BATCH = 0.5  # long beside Dask's cost for one, and short for a progress bar
_MOST_TASKS = 500  # in a batch
_LARGE = 2**20  # bytes: a batch ends here, and work of this size is sent only once
_MOST_BYTES = 2**29  # in flight
_SECONDS_FOR_WORKERS_TO_RETURN = 60


def run_batch(work: bytes, *tasks: bytes) -> tuple[float, bytes]:
    """On a worker: the seconds that each task took, and their results."""
    run, start = _unpacked(work), time.perf_counter()
    results = [run(_unpacked(task)) for task in tasks]
    return (time.perf_counter() - start) / len(tasks), _packed(results)


def _packed(value: object) -> bytes:
    return zlib.compress(pickle.dumps(value), 1)


def _unpacked(data: bytes) -> Any:
    return pickle.loads(zlib.decompress(data))


@dataclass(frozen=True)
class Cluster:
    client: Client
    address: str
    share_the_disk = False

    def run_all(
        self, work: Callable[[Task], Result], tasks: Iterable[Task], count: int
    ) -> Iterator[tuple[Task, Result | None]]:
        try:
            run = _Run(self, work)
            suspects = yield from run.batches(iter(tasks), count)
            # Any task of a batch may be what killed its workers, so each runs again alone.
            for task in suspects:
                if (yield from run.batches(iter([task]), 1)):
                    yield task, None
        except (OSError, CancelledError):
            raise lost_scheduler(self.address) from None


class _Run(Generic[Task, Result]):
    """Dask itself gives the batch of a lost worker to another, up to three times."""

    def __init__(self, cluster: Cluster, work: Callable[[Task], Result]) -> None:
        self.client, self.address = cluster.client, cluster.address
        self.entry = worker_entry()
        self.work: bytes | Future = _packed(work)
        if len(self.work) > _LARGE:
            self.work = self.client.submit(bytes, self.work, pure=False)
        self.running: dict[Future, tuple[list[Task], int]] = {}  # each batch, and its bytes
        self.finished: SimpleQueue[Future] = SimpleQueue()
        self.batch_size = 1
        self.threads = thread_count(self.client)
        self.counted_at = self.last_had_workers = time.monotonic()

    def batches(
        self, waiting: Iterator[Task], left: int
    ) -> Generator[tuple[Task, Result], None, list[Task]]:
        """Yields the results, and returns the tasks of the batches that killed their workers."""
        lost: list[Task] = []
        while True:
            while self._has_room() and (sent := self._submit(waiting, left)):
                left -= sent
            if not self.running:
                return lost
            if future := self._next_finished():
                tasks, _ = self.running.pop(future)
                try:
                    yield from zip(tasks, self._results(future), strict=True)
                except KilledWorker:
                    lost += tasks

    def _has_room(self) -> bool:
        held = sum(size for _, size in self.running.values())
        return len(self.running) < _BATCHES_PER_THREAD * max(self.threads, 1) and held < _MOST_BYTES

    def _submit(self, waiting: Iterator[Task], left: int) -> int:
        """Sends a batch, and returns its length. The last are short, so that all end together."""
        most = min(self.batch_size, left // (_BATCHES_PER_THREAD * max(self.threads, 1)))
        tasks, pickles, size = [], [], 0
        for task in waiting:
            tasks.append(task)
            pickles.append(_packed(task))
            size += len(pickles[-1])
            if len(tasks) >= most or size > _LARGE:
                break
        if tasks:
            future = self.client.submit(self.entry, self.work, *pickles, pure=False)
            self.running[future] = tasks, size
            future.add_done_callback(self.finished.put)
        return len(tasks)

    def _next_finished(self) -> Future | None:
        """Waits a moment for one, and meanwhile sees that the cluster is still there."""
        if self.client.status != "running":
            raise lost_scheduler(self.address)
        if (now := time.monotonic()) > self.counted_at + 1:
            self.threads, self.counted_at = thread_count(self.client), now
            if self.threads:
                self.last_had_workers = now
            elif now > self.last_had_workers + _SECONDS_FOR_WORKERS_TO_RETURN:
                raise no_workers(self.address)
        try:
            return self.finished.get(timeout=1)
        except Empty:
            return None

    def _results(self, future: Future) -> list[Result]:
        theirs, answer = future.result()
        if answer is None:
            raise other_trussfem("a worker that has just joined", theirs)
        seconds, results = answer
        fitting = int(_SECONDS_PER_BATCH / max(seconds, 1e-6))
        self.batch_size = max(1, min(fitting, 4 * self.batch_size, _MOST_TASKS))
        return _unpacked(results)
