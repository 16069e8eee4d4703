"""The cache and the sources of PDK data. Every download here is from this test's own server."""

import hashlib
import io
import os
import socket
import tarfile
import threading
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler

import pytest

from pdk_configs import PdkData, PdkUnavailable, load_pdk, pinned, sources
from pdk_configs.description import BUILT_IN_FOLDER
from polarflow_io.downloads import fill_once

FILE, CONTENT = "lambdapdk/sky130/cells.lef", b"MACRO inverter\n"


@pytest.fixture(autouse=True)
def cache(tmp_path, monkeypatch):
    for name in [name for name in os.environ if name.lower().endswith("_proxy") or name.endswith("_TOKEN")]:
        monkeypatch.delenv(name)
    monkeypatch.delenv("SC_PDK_ROOT", raising=False)
    monkeypatch.setenv("POLARFLOW_CACHE", str(tmp_path / "cache"))
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        monkeypatch.setattr(sources, "LAMBDAPDK_ARCHIVES", f"http://127.0.0.1:{deaf.getsockname()[1]}/")
        monkeypatch.setattr(pinned, "RAW_FILES", sources.LAMBDAPDK_ARCHIVES)
        yield tmp_path / "cache"


@pytest.fixture
def serve(cache, tmp_path, monkeypatch):
    """`serve(content)` publishes an archive with that content in FILE, and returns the log of requests."""
    requests = []

    class Handler(SimpleHTTPRequestHandler):
        def log_message(self, *_):
            requests.append(self.path)

    def publish(content):
        with tarfile.open(tmp_path / f"{sources.LAMBDAPDK_COMMIT}.tar.gz", "w:gz") as archive:
            member = tarfile.TarInfo(FILE)
            member.size = len(content)
            archive.addfile(member, io.BytesIO(content))
        return requests

    (tmp_path / "lambdapdk.sha256").write_text(f"{hashlib.sha256(CONTENT).hexdigest()}  {FILE}\n")
    for source in ("open_pdks", "orfs"):
        (tmp_path / f"{source}.sha256").touch()
    monkeypatch.setattr(pinned, "BUILT_IN_FOLDER", tmp_path)
    with HTTPServer(("127.0.0.1", 0), partial(Handler, directory=tmp_path)) as server:
        monkeypatch.setattr(sources, "LAMBDAPDK_ARCHIVES", f"http://127.0.0.1:{server.server_port}/")
        monkeypatch.setattr(pinned, "RAW_FILES", sources.LAMBDAPDK_ARCHIVES)
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield publish
        server.shutdown()


@pytest.fixture
def serve_files(serve, tmp_path):
    """Publishes each pinned file at its commit, with its name as content. Returns their paths by name."""
    served = {}
    for source in ("open_pdks", "orfs"):
        names = (BUILT_IN_FOLDER / f"{source}.sha256").read_text().split()[1::2]
        listing = [f"{hashlib.sha256(name.encode()).hexdigest()}  {name}\n" for name in names]
        (tmp_path / f"{source}.sha256").write_text("".join(listing))
        for name in names:
            repository = "RTimothyEdwards/open_pdks/4ee451f2ed9ee28157387d13328f4abd3dd7d32e"
            if "/magic/" in name:
                repository = "RTimothyEdwards/open_pdks/ea38676c82df0c3499f97989eca72118c756cdbd"
            if source == "orfs":
                repository = (
                    "The-OpenROAD-Project/OpenROAD-flow-scripts/8c009b0b663703fc3fe2f474eab918b12fffbaf6"
                )
            served[name] = tmp_path / repository / name.partition("/")[2]
            served[name].parent.mkdir(parents=True, exist_ok=True)
            served[name].write_text(name)
    return served


def fetch(name="sky130hd", download=True):
    return sources.data_root(load_pdk(name), download=download)[0]


def folders(cache):
    return [path.name for path in cache.iterdir() if path.is_dir()]


def test_simultaneous_first_runs_download_once(serve):
    requests = serve(CONTENT)
    with ThreadPoolExecutor(3) as pool:
        roots = set(pool.map(fetch, ["sky130hd", "asap7", "sky130hd"]))
    assert [(root / FILE).read_bytes() for root in roots] == [CONTENT]
    assert len(requests) == 1


def test_an_altered_download_is_discarded_and_the_next_one_is_kept(serve, cache):
    serve(b"MACRO trojan\n")
    with pytest.raises(PdkUnavailable, match=r"cells\.lef lacks SHA-256"):
        fetch()
    assert folders(cache) == []
    serve(CONTENT)
    assert (fetch() / FILE).read_bytes() == CONTENT


def test_without_a_network_the_message_offers_both_ways_out(cache):
    with pytest.raises(
        PdkUnavailable, match=r"could not be downloaded .ConnectionError.*SC_PDK_ROOT.*osu018"
    ):
        fetch()
    assert folders(cache) == []


def test_nothing_is_fetched_unless_allowed(serve):
    requests = serve(CONTENT)
    with pytest.raises(PdkUnavailable, match=r"No sky130hd data yet"):
        fetch(download=False)
    assert requests == []


def test_a_wrong_pdk_root_is_named_and_not_replaced_by_a_download(serve, tmp_path, monkeypatch):
    requests = serve(CONTENT)
    monkeypatch.setenv("SC_PDK_ROOT", str(tmp_path))
    with pytest.raises(PdkUnavailable, match="with no lambdapdk/ in it"):
        fetch()
    assert requests == []


def test_ihps_files_come_one_by_one_and_once(serve, serve_files):
    requests, pdk = serve(CONTENT), load_pdk("sg13g2")
    with pytest.raises(PdkUnavailable, match=r"No sg13g2 data yet"):
        fetch("sg13g2", download=False)
    with ThreadPoolExecutor(3) as pool:
        (root,) = set(pool.map(fetch, ["sg13g2"] * 3))
    names = {*pdk.required_files().values(), *pdk.optional_files().values()}
    assert {(root / name).read_text() for name in names} == names
    assert len(requests) == len(names)
    assert fetch("sg13g2", download=False) == root


def test_sky130s_rules_join_its_archive(serve, serve_files):
    serve(CONTENT)
    extraction = PdkData(load_pdk("sky130hd"), fetch(), "").extraction("typical")
    assert extraction.rules.read_text() == "open_pdks/sky130/librelane/rules.openrcx.sky130A.nom.calibre"
    assert (extraction.is_fallback, extraction.capacitance_factor) == (False, 1)


@pytest.mark.parametrize(("kit", "ending"), [("sg13g2", "sg13g2_tech.lef"), ("sky130hd", "nom.calibre")])
def test_an_altered_file_is_discarded_and_a_damaged_one_is_replaced(serve, serve_files, cache, kit, ending):
    serve(CONTENT)
    name = next(name for name in serve_files if name.endswith(ending))
    serve_files[name].write_text("altered")
    with pytest.raises(PdkUnavailable, match=f"{ending} was discarded: it lacks SHA-256"):
        fetch(kit)
    assert not list(cache.rglob(f"*{ending}*"))
    serve_files[name].write_text(name)
    (fetch(kit) / name).write_text("damaged")
    assert (fetch(kit) / name).read_text() == name


def test_a_file_that_cannot_be_reached_stops_only_a_kit_that_needs_it(serve, serve_files):
    serve(CONTENT)
    for file in serve_files.values():
        file.unlink()
    with pytest.raises(
        PdkUnavailable, match=r"127\.0\.0\.1.*sg13g2_tech\.lef could not be downloaded .*404.*SC_PDK_ROOT"
    ):
        fetch("sg13g2")
    assert PdkData(load_pdk("sky130hd"), fetch(), "").extraction("typical").is_fallback


def test_a_pdk_root_with_lambdapdk_alone_is_used_as_it_is(serve, serve_files, tmp_path, monkeypatch):
    requests = serve(CONTENT)
    (tmp_path / "root" / "lambdapdk").mkdir(parents=True)
    monkeypatch.setenv("SC_PDK_ROOT", str(tmp_path / "root"))
    assert (fetch(), requests) == (tmp_path / "root", [])
    assert fetch("sg13g2").is_relative_to(tmp_path / "cache")


def test_osu018_without_apt_names_the_package(cache, tmp_path, monkeypatch):
    monkeypatch.setattr(sources, "OSU018_INSTALLED", tmp_path / "absent")
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(PdkUnavailable, match=r"apt-get is not installed.*qflow-tech-osu018"):
        fetch("osu018")
    assert folders(cache) == []


def test_what_a_killed_download_left_is_not_trusted(cache):
    (cache / "entry.partial" / "files").mkdir(parents=True)
    (cache / "entry.partial" / "files" / "half").touch()

    def build(scratch):
        (scratch / "files").mkdir()
        (scratch / "files" / "whole").touch()
        return scratch / "files"

    fill_once(cache / "entry", build)
    assert folders(cache) == ["entry"]
    assert [path.name for path in (cache / "entry").iterdir()] == ["whole"]
