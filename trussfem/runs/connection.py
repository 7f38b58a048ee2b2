"""Reaches a Dask cluster, and sees that its workers can do the work."""

import logging
import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

from distributed import Client

from trussfem.diagnostics import DeckError, refusal
from trussfem.runs.fingerprint import fingerprint
from trussfem.wording import quoted

_SECONDS_TO_CONNECT = 4
_SECONDS_FOR_A_FIRST_WORKER = 10


@contextmanager
def connect(address: str) -> Iterator[Client]:
    with _quietly():
        client = _client(address)
        try:
            _check_workers(client, address)
            yield client
        finally:
            with suppress(OSError):
                client.close(timeout=_SECONDS_TO_CONNECT)


@contextmanager
def _quietly() -> Iterator[None]:
    """Dask would log tracebacks for what is reported here in a sentence."""
    logging.disable()
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="distributed")
            yield
    finally:
        logging.disable(logging.NOTSET)


def _client(address: str) -> Client:
    help = "give the address that `dask scheduler` prints as it starts, such as `tcp://node1:8786`"
    if not address.strip():  # with no address, Dask would start a cluster of its own
        raise refusal("usage", "`--scheduler` needs an address", None, help)
    try:
        return Client(address, timeout=_SECONDS_TO_CONNECT, set_as_default=False)
    except OSError:
        message = f"no scheduler answers at {quoted(address)}"
        raise refusal("cluster", message, None, help) from None
    except Exception as error:  # Dask raises several kinds for an address that it cannot use
        message = f"cannot reach a scheduler at {quoted(address)}: {error}"
        raise refusal("cluster", message, None, help) from None


def thread_count(client: Client) -> int:
    """How many tasks the workers can run at once."""
    return sum(client.nthreads().values())


def _check_workers(client: Client, address: str) -> None:
    deadline = time.monotonic() + _SECONDS_FOR_A_FIRST_WORKER
    try:
        while not thread_count(client):
            if time.monotonic() > deadline:
                raise no_workers(address)
            time.sleep(0.1)
        answers = client.run(worker_entry(), on_error="return")
    except OSError:
        raise lost_scheduler(address) from None
    for worker, answer in answers.items():
        if isinstance(answer, OSError):  # a worker that has just died
            continue
        if isinstance(answer, Exception):
            message = f"the worker at {worker} cannot run trussfem: {answer}"
            raise refusal("cluster", message, None, "give it the Python and Dask that are here")
        if answer[0] != fingerprint():
            raise other_trussfem(f"the worker at {worker}", answer[0])


def worker_entry() -> Callable[..., tuple[str | None, Any]]:
    """What a worker is sent to run. It answers with its fingerprint, and works if that is ours.

    A nested function travels as code and not as a name, so it also runs where trussfem is missing,
    and the scheduler needs none.
    """
    ours = fingerprint()

    def trussfem_batch(*pickles: bytes) -> tuple[str | None, Any]:
        try:
            import trussfem
        except ImportError:
            return None, None
        try:
            from trussfem.runs.fingerprint import fingerprint
        except ImportError:
            return getattr(trussfem, "__version__", None), None
        if fingerprint() != ours:
            return fingerprint(), None
        from trussfem.runs.cluster import run_batch

        return ours, run_batch(*pickles) if pickles else None

    return trussfem_batch


def other_trussfem(worker: str, theirs: str | None) -> DeckError:
    has = f"trussfem {theirs}" if theirs else "no trussfem"
    message = f"{worker} has {has}, but this is trussfem {fingerprint()}"
    return refusal("cluster", message, None, "install the same on every worker, and restart them")


def no_workers(address: str) -> DeckError:
    message = f"the scheduler at {quoted(address)} has no workers"
    return refusal("cluster", message, None, f"start some with `dask worker {address}`")


def lost_scheduler(address: str) -> DeckError:
    message = f"the scheduler at {quoted(address)} has stopped answering"
    return refusal("cluster", message, None, "start it again, and repeat the command")
