"""Where a PDK's data comes from: the user's folder, a download, or Debian's osu018 package."""

import hashlib
import logging
import os
import subprocess
from contextlib import suppress
from pathlib import Path

from pdk_configs.description import Pdk, PdkUnavailable
from pdk_configs.pinned import ORFS_COMMIT, TIMEOUT_S, Unreachable, fetch, hashes, pinned_files
from polarflow_io.downloads import cache_folder, fill_once

# One commit, whichever lambdapdk package is installed, so that results do not move with it.
LAMBDAPDK_ARCHIVES = "https://github.com/siliconcompiler/lambdapdk/archive/"
LAMBDAPDK_COMMIT = "f306daae6c6b424d1064c5fbdcb125c19658bfcc"
OSU018_PACKAGE = "qflow-tech-osu018"
OSU018_FOLDER = Path("usr/share/qflow/tech/osu018")
OSU018_INSTALLED = Path("/") / OSU018_FOLDER


def data_root(pdk: Pdk, *, download: bool) -> tuple[Path, str]:
    """The folder that the description's file names are relative to, and its origin in words."""
    if pdk.root:
        return pdk.root, f"files in {pdk.root}"
    try:
        if pdk.source == "osu018":
            return _osu018(download)
        return _lambdapdk(pdk, download) if pdk.source == "lambdapdk" else _orfs(pdk, download)
    except OSError as error:
        raise PdkUnavailable(
            f"Cannot store the data of {pdk.name}: {error}. Set POLARFLOW_CACHE to a folder with free space."
        ) from error


def _users_root() -> Path | None:
    setting = os.environ.get("SC_PDK_ROOT")
    return Path(setting).expanduser().absolute() if setting else None


def _fetch_pinned(pdk: Pdk, entry: Path, download: bool, advice: str) -> None:
    """Complete a cache entry. An optional file that cannot be reached is left for the next run to try."""
    try:
        for file in pinned_files(pdk.required_files().values()):
            if not file.is_in(entry):
                if not download:
                    raise PdkUnavailable("the first `sc run` tries to download it")
                fetch(file, entry)
        with suppress(Unreachable):
            for file in pinned_files(pdk.optional_files().values()):
                if download and not file.is_in(entry):
                    fetch(file, entry)
    except PdkUnavailable as error:
        raise PdkUnavailable(f"No {pdk.name} data yet: {error}. {advice}") from None


def _orfs(pdk: Pdk, download: bool) -> tuple[Path, str]:
    """SC_PDK_ROOT may well have been set for the other kits alone, so it need not hold this one."""
    if (root := _users_root()) and (root / "orfs").is_dir():
        return root, f"SC_PDK_ROOT, {root}"
    entry = cache_folder(f"orfs-{ORFS_COMMIT[:7]}")
    advice = "Set SC_PDK_ROOT to a folder in which orfs/ is a clone of OpenROAD-flow-scripts."
    _fetch_pinned(pdk, entry, download, advice)
    return entry, f"OpenROAD-flow-scripts {ORFS_COMMIT[:7]} files"


def _lambdapdk(pdk: Pdk, download: bool) -> tuple[Path, str]:
    advice = (
        "Set SC_PDK_ROOT to a folder that holds lambdapdk/, such as a clone of siliconcompiler/lambdapdk, "
        "or use `--set physical.pdk=osu018`, which needs only Debian's packages."
    )
    if root := _users_root():
        if not (root / "lambdapdk").is_dir():
            raise PdkUnavailable(
                f"No {pdk.name} data: SC_PDK_ROOT is {root}, with no lambdapdk/ in it. {advice}"
            )
        return root, f"SC_PDK_ROOT, {root}"
    version = LAMBDAPDK_COMMIT[:7]
    entry = cache_folder(f"lambdapdk-{version}")
    if not entry.is_dir():
        if not download:
            raise PdkUnavailable(f"No {pdk.name} data yet: the first `sc run` tries to download it. {advice}")
        try:
            fill_once(entry, _download_lambdapdk)
        except PdkUnavailable as error:
            raise PdkUnavailable(f"{error}. {advice}") from None
        except Exception as error:  # SiliconCompiler passes on whatever requests and tarfile raise
            reason = f"{type(error).__name__}: {error}"[:160]
            raise PdkUnavailable(
                f"No {pdk.name} data: lambdapdk's archive could not be downloaded ({reason}). {advice}"
            ) from error
    _fetch_pinned(pdk, entry, download, advice)
    return entry, f"lambdapdk {version} archive"


def _download_lambdapdk(scratch: Path) -> Path:
    """SiliconCompiler unpacks in place and trusts any folder in its cache, so it gets a scratch one."""
    from siliconcompiler import Design, Project
    from siliconcompiler.package import Resolver

    project = Project(Design("lambdapdk"))
    project.logger.setLevel(logging.CRITICAL)
    project.option.set_cachedir(str(scratch))
    resolver_class = Resolver.find_resolver(LAMBDAPDK_ARCHIVES)
    resolver = resolver_class("lambdapdk", project, LAMBDAPDK_ARCHIVES, LAMBDAPDK_COMMIT)
    resolver.set_request_timeout(TIMEOUT_S)
    folder = Path(resolver.resolve())
    folder.chmod(0o755)  # it comes read-only, and moving a folder writes to it
    _check_hashes(folder, "lambdapdk")
    return folder


def _osu018(download: bool) -> tuple[Path, str]:
    if OSU018_INSTALLED.is_dir():
        return OSU018_INSTALLED, f"installed {OSU018_PACKAGE} package"
    entry = cache_folder("osu018")
    if not entry.is_dir():
        if not download:
            raise PdkUnavailable(
                f"No osu018 data yet: `sc run` downloads it, or run: apt-get install {OSU018_PACKAGE}"
            )
        fill_once(entry, _download_osu018)
    return entry, f"{OSU018_PACKAGE} package, unpacked"


def _download_osu018(scratch: Path) -> Path:
    impatience = ["-o", "Acquire::Retries=0", "-o", f"Acquire::http::Timeout={TIMEOUT_S}"]
    _run_debian_tool(["apt-get", *impatience, "download", OSU018_PACKAGE], scratch)
    for package in scratch.glob("*.deb"):
        _run_debian_tool(["dpkg-deb", "--extract", package.name, "."], scratch)
    _check_hashes(scratch / OSU018_FOLDER, "osu018")
    return scratch / OSU018_FOLDER


def _run_debian_tool(command: list[str], folder: Path) -> None:
    try:
        result = subprocess.run(
            command, cwd=folder, stdin=subprocess.DEVNULL, capture_output=True, text=True, errors="replace"
        )
    except FileNotFoundError:
        reason = f"{command[0]} is not installed"
    else:
        if result.returncode == 0:
            return
        reason = (result.stderr.strip().splitlines() or [f"{command[0]} failed"])[-1]
    raise PdkUnavailable(
        f"No osu018 data: {OSU018_PACKAGE} could not be fetched ({reason}). On Debian or Ubuntu, check the "
        f"network and run as root: apt-get update && apt-get install {OSU018_PACKAGE}"
    )


def _check_hashes(folder: Path, source: str) -> None:
    """Hold a download to the files that the built-in descriptions were made for."""
    for name, expected in hashes(source).items():
        file = folder / name
        if not file.is_file() or hashlib.sha256(file.read_bytes()).hexdigest() != expected:
            raise PdkUnavailable(f"The download of {source} was discarded: {name} lacks SHA-256 {expected}")
