"""A real Slurm that nothing else can reach, from the packages that .ci/unpack-slurm has unpacked."""

import os
import subprocess
import time
from pathlib import Path

import pytest

HERE = Path(__file__).parent


class Slurm:
    def __init__(self, pid, env):
        self.env = env
        self._enter = ["nsenter", "--target", str(pid), "--net", "--uts"]

    def start(self, *command, **options):
        """Start a program on the submit host."""
        return subprocess.Popen([*self._enter, *map(str, command)], env=self.env, text=True, **options)

    def ask(self, *command):
        return self.start(*command, stdout=subprocess.PIPE).communicate()[0].strip()


@pytest.fixture(scope="session")
def slurm(outside_tools, tmp_path_factory):
    if not os.environ.get("POLARFLOW_SLURM") or os.geteuid():
        pytest.skip("this needs root, and POLARFLOW_SLURM to name the folder that .ci/unpack-slurm made")
    usr, folder = Path(os.environ["POLARFLOW_SLURM"]).absolute() / "usr", tmp_path_factory.mktemp("slurm")
    (plugins,) = usr.glob("lib/*/slurm-wlm")
    for name in ("state", "spool"):
        (folder / name).mkdir()
    (folder / "slurm.conf").write_text(
        (HERE / "slurm.conf").read_text().format(plugins=plugins, folder=folder)
    )
    env = os.environ | {
        "SLURM_CONF": str(folder / "slurm.conf"),
        "PATH": f"{usr / 'bin'}:{os.environ['PATH']}",
        "LD_LIBRARY_PATH": f"{plugins}:{plugins.parent}",
    }
    apart = ["unshare", "--net", "--uts", "--pid", "--mount-proc", "--kill-child"]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "start_new_session": True}
    with subprocess.Popen(
        [*apart, "sh", HERE / "serve", usr / "sbin"], cwd=folder, env=env, **pipes
    ) as server:
        assert server.stdout.readline() == b"ready\n"
        slurm, deadline = Slurm(server.pid, env), time.monotonic() + 120
        while slurm.ask("sinfo", "--noheader", "--format=%T") != "idle":
            assert time.monotonic() < deadline, [log.read_text() for log in folder.glob("*.log")]
            time.sleep(0.2)
        yield slurm
