import itertools
import os
import signal
import socket
import time
import uuid
from pathlib import Path

import psutil
import pytest

from flow.cluster import Job, Running, is_cancelled, open_pool, start
from flow.config import ClusterSettings
from flow.errors import ConfigError, FlowError


def results(pool, jobs):
    ended = [(index, result) for index, result in pool.run(jobs) if not isinstance(result, Running)]
    assert sorted(index for index, _ in ended) == list(range(len(jobs)))
    return [result for _, result in sorted(ended, key=lambda pair: pair[0])]


def test_the_default_pool_listens_on_loopback_only_and_leaves_no_worker(outside_tools):
    with open_pool() as pool:
        worker = psutil.Process(pool.result(pool.submit(Job(os.getpid))))
        sockets = [*psutil.Process().net_connections(), *worker.net_connections()]
        listening = [entry.laddr.ip for entry in sockets if entry.status == psutil.CONN_LISTEN]
        assert len(listening) >= 2
        assert set(listening) == {"127.0.0.1"}
    assert not worker.is_running()


def test_a_joined_worker_is_never_overcommitted_and_failures_stop_no_other_job(cluster, tmp_path, wait_for):
    def span():
        begun = time.monotonic()
        time.sleep(0.2)
        return begun, time.monotonic()

    def meet(mine, other):
        mine.touch()
        return any(time.sleep(0.05) or other.exists() for _ in range(2000))

    def wait_until_cancelled():
        cancelled = is_cancelled()
        (tmp_path / "started").touch()
        while not cancelled():
            time.sleep(0.05)
        (tmp_path / "stopped").touch()

    cluster.add_worker(threads=2, memory="4GB")
    with open_pool(cluster.address) as pool:
        assert pool.cores == 2
        left, right = tmp_path / "left", tmp_path / "right"
        assert results(pool, [Job(meet, (left, right)), Job(meet, (right, left))]) == [True, True]
        for needs in ({"memory_gb": 2.5}, {"cores": 2}):
            spans = sorted(map(pool.result, [pool.submit(Job(span, **needs)) for _ in range(3)]))
            assert all(first[1] <= second[0] for first, second in itertools.pairwise(spans))

        failed, too_large, fine = results(pool, [Job(int, ("x",)), Job(span, memory_gb=5), Job(abs, (-3,))])
        assert (type(failed), fine) == (ValueError, 3)
        assert "5.0 GB, but the largest worker has 2 and 4.0 GB" in str(too_large)

        running = pool.run([Job(wait_until_cancelled)])
        next(running)
        wait_for((tmp_path / "started").exists)
        running.close()
        wait_for((tmp_path / "stopped").exists)


@pytest.mark.parametrize("victim", ["scheduler", "worker"])
def test_losing_the_scheduler_or_the_last_worker_ends_the_wait(cluster, monkeypatch, victim):
    monkeypatch.setattr(start, "_PATIENCE_SECONDS", 1)
    processes = {"scheduler": cluster.scheduler, "worker": cluster.add_worker()}
    with pytest.raises(FlowError, match=f"{victim} has gone"), open_pool(cluster.address) as pool:
        for _ in pool.run([Job(time.sleep, (600,))]):
            processes[victim].kill()


def test_no_job_queues_behind_a_long_one_while_a_worker_is_idle(cluster, tmp_path, wait_for):
    last = tmp_path / "4"

    def outlast():
        return any(time.sleep(0.05) or last.exists() for _ in range(2000))

    cluster.add_worker(), cluster.add_worker()
    with open_pool(cluster.address) as pool:
        wait_for(lambda: pool.cores == 2)
        jobs = [Job(outlast), *(Job(Path.touch, (tmp_path / str(number),)) for number in range(5))]
        assert results(pool, jobs)[0]


def test_a_job_fails_when_only_smaller_workers_are_left(cluster, monkeypatch, wait_for):
    monkeypatch.setattr(start, "_PATIENCE_SECONDS", 1)
    large, _ = cluster.add_worker(memory="8GB"), cluster.add_worker(memory="2GB")
    with open_pool(cluster.address) as pool:
        wait_for(lambda: pool.cores == 2)
        running = pool.run([Job(time.sleep, (600,), memory_gb=6)])
        assert next(running) == (0, Running())
        large.kill()
        ((_, error),) = running
    assert "the largest worker has 1 and 2.0 GB" in str(error)


def test_an_address_with_no_scheduler_is_bad_input(monkeypatch):
    monkeypatch.setattr(start, "_CONNECT_SECONDS", 0.5)
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{closed.getsockname()[1]}"
        with pytest.raises(ConfigError, match="no Dask scheduler answers"), open_pool(address):
            pass
    with pytest.raises(ConfigError, match="is not an address like"), open_pool("tcp://127.0.0.1:port"):
        pass


@pytest.mark.parametrize("settings", [{"workers": 1000, "cores": 1000}, {"memory_gb": 100_000}])
def test_local_workers_larger_than_the_machine_are_refused(settings):
    with (
        pytest.raises(ConfigError, match="but this machine has"),
        open_pool(None, ClusterSettings(**settings)),
    ):
        pass


def test_ctrl_c_is_not_lost_while_the_client_makes_its_name(cluster, monkeypatch):
    def interrupted():
        os.kill(os.getpid(), signal.SIGINT)
        time.sleep(0.2)
        return 1

    monkeypatch.setattr(start, "_START_SECONDS", 0)
    monkeypatch.setattr(uuid, "_node", None)
    monkeypatch.setattr(uuid, "_GETTERS", [interrupted])
    with pytest.raises(KeyboardInterrupt), open_pool(cluster.address):
        pass
