"""Jobs that declare their cores and memory, and the pool that runs them."""

import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import distributed

from flow.cluster.workers import CORES, MEMORY, resources
from flow.errors import FlowError

_POLL_SECONDS = 1.0


@dataclass(frozen=True)
class Job:
    """A call, which runs again from the start if its worker dies, and what it needs while it runs."""

    function: Callable[..., Any]
    args: tuple[Any, ...] = ()
    cores: int = 1
    memory_gb: float = 0.5


@dataclass(frozen=True)
class Running:
    """What `Pool.run` reports of a job that it has just handed to the workers."""


class Pool:
    """A Dask client that overcommits no worker and does not wait for ever for one that has gone.

    `watch` is called at each look at the workers. It returns true if more are on their way, and may raise.
    """

    def __init__(
        self, client: distributed.Client, patience_seconds: float, watch: Callable[[], bool] = lambda: False
    ) -> None:
        self.client, self._watch = client, watch
        self._patience_seconds = patience_seconds
        self._known: list[dict[str, float]] = []
        self._polled = self._last_seen = time.monotonic()

    @property
    def cores(self) -> int:
        """Cores of all workers together."""
        return int(sum(worker[CORES] for worker in self._workers()))

    def wait_for_a_worker(self, seconds: float) -> None:
        deadline = time.monotonic() + seconds
        while not self._poll():
            if time.monotonic() > deadline:
                raise FlowError(f"no worker has joined the Dask scheduler in {seconds:.0f} seconds")
            time.sleep(0.1)

    def submit(self, job: Job) -> "distributed.Future[Any]":
        """Queue a job. One that no worker is large enough for would wait for ever, so it is refused."""
        if refusal := self._refusal(job):
            raise refusal
        needs = resources(job.cores, job.memory_gb)
        future: distributed.Future[Any] = self.client.submit(
            job.function, *job.args, resources=needs, pure=False
        )
        return future

    def result(self, future: "distributed.Future[Any]") -> Any:
        """Wait for a job, through the loss of any worker, and return its result or raise its exception."""
        outcome = future
        while outcome is future:
            if self._finished({future}):
                outcome = self._outcome(future)
        if isinstance(outcome, Exception):
            raise outcome
        return outcome

    def run(self, jobs: Sequence[Job]) -> Iterator[tuple[int, Any]]:
        """Yield `(index, Running())` as a job starts, then once its result or the exception that ended it.

        Jobs are held back until there is room. Dask deals out jobs with resources all at once, whatever is
        in use, and would leave one worker idle while long ones queue at another.
        """
        queued = deque(enumerate(jobs))
        running: dict[distributed.Future[Any], int] = {}
        stranded: dict[int, float] = {}
        try:
            while queued or running:
                busy = [jobs[index] for index in running.values()]
                if queued and (not running or self._has_room([*busy, queued[0][1]])):
                    index, job = queued.popleft()
                    try:
                        running[self.submit(job)] = index
                    except FlowError as error:
                        yield index, error
                    else:
                        yield index, Running()
                    continue
                for future in self._finished(set(running)):
                    if (outcome := self._outcome(future)) is not future:
                        yield running.pop(future), outcome
                # The only worker that was large enough may have gone while smaller ones stay.
                for future, index in list(running.items()):
                    if not (refusal := self._refusal(jobs[index])):
                        stranded.pop(index, None)
                    elif (
                        stranded.setdefault(index, time.monotonic()) + self._patience_seconds
                        < time.monotonic()
                    ):
                        self.client.cancel([future])
                        yield running.pop(future), refusal
        finally:
            with suppress(OSError):
                self.client.cancel(list(running))

    def _refusal(self, job: Job) -> FlowError | None:
        needs, workers = resources(job.cores, job.memory_gb), self._workers()
        if any(all(worker[name] >= amount for name, amount in needs.items()) for worker in workers):
            return None
        largest = max(workers, key=lambda worker: (worker[CORES] >= job.cores, worker[MEMORY]))
        return FlowError(
            f"needs {job.cores} cores and {job.memory_gb:.1f} GB, but the largest worker has "
            f"{largest[CORES]:.0f} and {largest[MEMORY] / 1000:.1f} GB; "
            "change cores or memory_gb, or use larger workers"
        )

    def _has_room(self, jobs: Sequence[Job]) -> bool:
        """Whether the workers together could hold these jobs. Each worker enforces its own share."""
        needs, workers = [resources(job.cores, job.memory_gb) for job in jobs], self._workers()
        return all(
            sum(job[name] for job in needs) <= sum(worker[name] for worker in workers)
            for name in (CORES, MEMORY)
        )

    def _outcome(self, future: "distributed.Future[Any]") -> Any:
        """The result or exception, or the future itself if its worker took the result with it as it died."""
        if future.cancelled():
            raise FlowError("the Dask scheduler has gone or has cancelled the work; the same command resumes")
        try:
            return future.result(timeout=30)
        except distributed.KilledWorker:
            return FlowError("every worker that tried it died, perhaps for want of memory")
        except Exception as error:
            return error if future.status == "error" else future

    def _finished(self, futures: set["distributed.Future[Any]"]) -> set["distributed.Future[Any]"]:
        """Those that are done, after a short wait if none is."""
        if not any(future.done() for future in futures):
            with self.client.as_current(), suppress(TimeoutError, distributed.CancelledError):
                distributed.wait(list(futures), timeout=_POLL_SECONDS, return_when="FIRST_COMPLETED")
            self._workers()
            if time.monotonic() - self._last_seen > self._patience_seconds:
                raise FlowError("every Dask worker has gone; the same command resumes")
        return {future for future in futures if future.done()}

    def _workers(self) -> list[dict[str, float]]:
        """Each worker's resources. While there is no worker, those of the last ones seen."""
        if time.monotonic() - self._polled > _POLL_SECONDS:
            self._poll()
        return self._known

    def _poll(self) -> bool:
        # With the scheduler gone, scheduler_info raises nothing and gives its last answer again.
        if self.client.status != "running":
            raise FlowError("the Dask scheduler has gone; the same command resumes")
        workers = self.client.scheduler_info(n_workers=-1).get("workers", {}).values()
        self._polled = time.monotonic()
        ready = [worker["resources"] for worker in workers if {CORES, MEMORY} <= worker["resources"].keys()]
        if self._watch() or ready:
            self._known, self._last_seen = ready or self._known, self._polled
        return bool(ready)


def is_cancelled() -> Callable[[], bool]:
    """Called inside a job: a test of whether anyone still wants it. Dask cannot interrupt a running job."""
    try:
        worker = distributed.get_worker()
    except ValueError:
        return lambda: False
    key = worker.get_current_task()

    def cancelled() -> bool:
        task = worker.state.tasks.get(key)
        return task is None or task.state == "cancelled"

    return cancelled
