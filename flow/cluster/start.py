"""Starts or joins a Dask cluster, and closes again what it started."""

import logging
import math
import shutil
import signal
import sys
import tempfile
import uuid
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from multiprocessing import resource_tracker
from pathlib import Path
from typing import Any

import dask
from dask.system import CPU_COUNT
from distributed import Client, LocalCluster
from distributed.system import MEMORY_LIMIT

from flow.cluster.pool import Pool
from flow.cluster.systems import SYSTEMS
from flow.cluster.watch import BatchJobs
from flow.cluster.workers import HTTP_ADDRESS, LOOPBACK, DeclareResources, resources
from flow.config import ClusterSettings
from flow.errors import ConfigError, FlowError
from polarflow_io.downloads import cache_folder

JOB_LOGS = "jobs"
_CONNECT_SECONDS = 10
_START_SECONDS = 120
_PATIENCE_SECONDS = 120
_BATCH_PATIENCE_SECONDS = 1800  # while the batch system does not say what has become of the jobs


@contextmanager
def open_pool(
    scheduler: str | None = None,
    settings: ClusterSettings | None = None,
    *,
    processes: bool = False,
    out: Path | None = None,
) -> Iterator[Pool]:
    """A pool with at least one worker: the cluster at `scheduler`, else the one that `settings` describe.

    With `processes`, each core that we start gets a process of its own, for jobs that hold Python's lock.
    The logs of batch jobs go below `out`, the command's output folder.
    """
    settings = settings or ClusterSettings()
    # Dask's client calls getnode, whose first call swallows any exception. Only the main thread gets Ctrl-C.
    with ThreadPoolExecutor(1) as thread:
        thread.submit(uuid.getnode)
    with ExitStack() as stack:
        stack.enter_context(_quiet())
        if scheduler:
            pool = Pool(_join(scheduler, stack), _PATIENCE_SECONDS)
            pool.wait_for_a_worker(_START_SECONDS)
        elif settings.kind == "local":
            with _ctrl_c_held_back():
                cluster = _local(settings, processes, stack)
            pool = Pool(stack.enter_context(Client(cluster, set_as_default=False)), _PATIENCE_SECONDS)
            pool.wait_for_a_worker(_START_SECONDS)
        else:
            pool = _batch(settings, processes, out / JOB_LOGS if out else cache_folder(JOB_LOGS), stack)
            pool.wait_for_a_worker(math.inf)
        yield pool


@contextmanager
def _quiet() -> Iterator[None]:
    """Dask logs tracebacks for what we report in a line, such as a lost worker."""
    loggers = [logging.getLogger(name) for name in ("distributed", "tornado.application", "asyncio")]
    levels = [logger.level for logger in loggers]
    for logger in loggers:
        logger.setLevel(logging.CRITICAL + 1)
    try:
        yield
    finally:
        for logger, level in zip(loggers, levels, strict=True):
            logger.setLevel(level)


@contextmanager
def _ctrl_c_held_back() -> Iterator[None]:
    """Workers that start meanwhile never see Ctrl-C, which they would answer with a traceback."""
    resource_tracker.ensure_running()  # Its start would unblock the signal.
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _join(address: str, stack: ExitStack) -> Client:
    try:
        client: Client = stack.enter_context(Client(address, timeout=_CONNECT_SECONDS, set_as_default=False))
    except (ValueError, TypeError) as error:
        raise ConfigError(f"--scheduler {address} is not an address like tcp://head:8786: {error}") from None
    except (OSError, RuntimeError):
        raise ConfigError(f"--scheduler {address}: no Dask scheduler answers there") from None
    try:
        client.register_plugin(DeclareResources())
    except Exception as error:
        raise FlowError(f"the scheduler and its workers need Polarflow installed: {error}") from None
    return client


def _batch(settings: ClusterSettings, processes: bool, logs: Path, stack: ExitStack) -> Pool:
    """Start a scheduler here and submit its workers' jobs. Closing `stack` cancels them."""
    # Importing dask-jobqueue makes Ctrl-C exit with status 0, which would pass for success.
    on_interrupt = signal.getsignal(signal.SIGINT)
    from flow.cluster.batch import job_script, log_of

    signal.signal(signal.SIGINT, on_interrupt)
    kind, system = settings.kind, SYSTEMS[settings.kind]
    if not shutil.which(system.submit_command):
        raise ConfigError(
            f"cluster.kind is {kind}, but {system.submit_command} is not on PATH; run on a submit host"
        )
    cluster = _cluster(settings, stack, n_workers=0)
    client = stack.enter_context(Client(cluster, set_as_default=False))
    logs.mkdir(parents=True, exist_ok=True)
    jobs = BatchJobs(
        system,
        lambda name: job_script(settings, cluster.scheduler_address, name, logs, processes),
        lambda job: log_of(kind, job, logs),
    )
    stack.callback(jobs.cancel)
    ids = [jobs.submit(settings.resubmits) for _ in range(settings.workers)]
    print(f"Submitted {len(ids)} {kind} jobs: {', '.join(ids)}. Logs: {logs}", file=sys.stderr)
    return Pool(client, _BATCH_PATIENCE_SECONDS, jobs.watch)


def _local(settings: ClusterSettings, processes: bool, stack: ExitStack) -> Any:
    workers, machine_gb = settings.workers, MEMORY_LIMIT / 1e9
    cores = settings.cores or max(1, CPU_COUNT // workers)
    memory_gb = settings.memory_gb or machine_gb / workers
    if workers * cores > CPU_COUNT or workers * memory_gb > machine_gb * 1.001:
        raise ConfigError(
            f"cluster asks for {workers * cores} cores and {workers * memory_gb:.1f} GB in all, but this "
            f"machine has {CPU_COUNT} and {machine_gb:.1f} GB; lower cluster.workers, cores or memory_gb"
        )
    if processes:
        workers, cores, memory_gb = workers * cores, 1, memory_gb / cores
    return _cluster(
        settings,
        stack,
        n_workers=workers,
        threads_per_worker=cores,
        resources=resources(cores, memory_gb),
        memory_limit=0,  # The memory is used by tools, which Dask does not see; resources ration it.
    )


def _cluster(settings: ClusterSettings, stack: ExitStack, **workers: Any) -> Any:
    """A scheduler in this process, with the local workers that `workers` describe."""
    scratch = stack.enter_context(
        tempfile.TemporaryDirectory(prefix="polarflow-", ignore_cleanup_errors=True)
    )
    stack.enter_context(
        dask.config.set({"temporary-directory": scratch, "distributed.worker.profile.enabled": False})
    )
    try:
        cluster = LocalCluster(
            **workers,
            processes=True,
            host=settings.host or (None if settings.interface else LOOPBACK),
            interface=settings.interface,
            dashboard_address=None,
            scheduler_kwargs={"dashboard_address": HTTP_ADDRESS},
            silence_logs=logging.CRITICAL + 1,
        )
    except (RuntimeError, ValueError) as error:
        advice = "; check cluster.host or interface" if settings.host or settings.interface else ""
        raise FlowError(f"Dask did not start{advice}: {error}") from None
    return stack.enter_context(cluster)
