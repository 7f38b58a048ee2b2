"""Runs tasks in worker processes, so that one that dies costs only its own task."""

import multiprocessing
import signal
import sys
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Executor, Future, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import islice
from typing import TypeVar

Task = TypeVar("Task")
Result = TypeVar("Result")

_TASKS_PER_WORKER = 4  # in flight, which bounds the memory whatever the count


def _leave_stopping_to_parent() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)


@contextmanager
def _workers(count: int) -> Iterator[Executor]:
    # A fork starts with everything imported. It is safe on Linux, as no other thread is running.
    context = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
    others = set(multiprocessing.active_children())
    with ProcessPoolExecutor(count, context, _leave_stopping_to_parent) as executor:
        try:
            yield executor
        except BaseException:
            for worker in set(multiprocessing.active_children()) - others:
                worker.kill()
            raise


@dataclass(frozen=True)
class Processes:
    jobs: int
    share_the_disk = True

    def run_all(
        self, work: Callable[[Task], Result], tasks: Iterable[Task], count: int
    ) -> Iterator[tuple[Task, Result | None]]:
        waiting, jobs = iter(tasks), max(1, min(self.jobs, count))
        while suspects := (yield from _until_broken(work, waiting, jobs)):
            # Any of the tasks in flight may have killed the pool, so each runs again alone.
            for task in suspects:
                if (yield from _until_broken(work, iter([task]), 1)):
                    yield task, None


def _until_broken(
    work: Callable[[Task], Result], waiting: Iterator[Task], jobs: int
) -> Generator[tuple[Task, Result], None, list[Task]]:
    running: dict[Future[Result], Task] = {}
    lost: list[Task] = []
    with _workers(jobs) as executor:
        while True:
            room = 0 if lost else _TASKS_PER_WORKER * jobs - len(running)
            for task in islice(waiting, room):
                try:
                    running[executor.submit(work, task)] = task
                except BrokenProcessPool:
                    lost.append(task)
            if not running:
                return lost
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                task = running.pop(future)
                if isinstance(future.exception(), BrokenProcessPool):
                    lost.append(task)
                else:
                    yield task, future.result()
