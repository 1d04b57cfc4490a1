import json
import os
import subprocess
import sys
import time

import pytest

from esot.files.atomic import link_whole
from esot.tasks.cache.prune import prune
from esot.tasks.cache.store import run_cached, stage_folders
from tests.support.processes import start

DAY = 86_400
# It uses one stage and then stays inside another, as a pass of the watch does.
WATCH = """
import sys
from pathlib import Path
from esot.tasks.cache.store import run_cached

def build(folder):
    (folder / "half").write_text("begun")
    print(flush=True)
    input()

earlier = run_cached(Path(sys.argv[1]), "made_up", ["earlier"], lambda folder: (folder / "file").write_text("kept"))
later = run_cached(Path(sys.argv[1]), "made_up", ["later"], build)
print((earlier.folder / "file").read_text(), (later.folder / "half").read_text())
"""


def stage(out, *key, days_ago=0):
    done = run_cached(out, "made_up", list(key), lambda folder: (folder / "file").write_text(f"{key}" * 100) and None)
    if days_ago:
        os.utime(done.folder / "manifest.json", (time.time() - days_ago * DAY,) * 2)
    return done


def contents(folder, pattern="**/*"):
    return {file: file.read_bytes() for file in folder.glob(pattern) if file.is_file()}


def test_what_was_used_lately_or_lies_behind_a_result_stays(out):
    unused, reused, fitted = (stage(out, name, days_ago=8) for name in ("unused", "reused", "fitted"))
    recent = stage(out, "recent", days_ago=6)
    published = stage(out, "published", fitted.digest, days_ago=8)
    link_whole(published.folder / "file", out / "reports" / "page.html")
    assert stage(out, "reused").is_cached
    size = sum(map(len, contents(unused.folder).values()))

    pruned = prune(out, days=7)
    assert set(stage_folders(out)) == {each.folder for each in (reused, fitted, recent, published)}
    assert (pruned.freed_bytes, pruned.kept_stages) == (size, 4)


@pytest.mark.slow
def test_an_upgrades_cache_goes_and_results_openings_and_downloads_stay(cli, out):
    cli("advise", "florence-2018", "--at", "2018-09-12T15:00Z")
    cli("record", "florence-2018", "Central=1", "--at", "2018-09-12T16:00Z")
    (out / "raw").mkdir(exist_ok=True)
    (out / "raw" / "advisory.txt").write_text("downloaded")
    assert "Nothing to free" in cli("prune").out

    for manifest in out.glob(".esot/stages/*/*/manifest.json"):
        written = json.loads(manifest.read_text())
        written["key"][0] = "the digest of other code"
        manifest.write_text(json.dumps(written))
    everything, results = contents(out), contents(out, "[!.]*/**/*")
    foretold = cli("prune", "--dry-run", "--json").json
    assert "Would free" in cli("prune", "--dry-run").out and contents(out) == everything

    assert cli("prune", "--json").json == foretold | {"is_dry_run": False}
    assert foretold["freed_bytes"] > 0 and stage_folders(out) == []
    assert contents(out, "[!.]*/**/*") == results
    assert {"openings", "raw", "reports", "advice"} <= {file.relative_to(out).parts[0] for file in results}


@pytest.mark.slow
@pytest.mark.parametrize("is_killed", [False, True])
def test_a_running_process_keeps_its_stages_until_it_ends(out, is_killed):
    with start(sys.executable, "-c", WATCH, out, stdin=subprocess.PIPE) as watch:
        watch.stdout.readline()
        assert prune(out, days=0).removed == []
        if is_killed:
            watch.kill()
        else:
            assert watch.communicate("\n")[0] == "kept begun\n"
    reasons = {each.reason for each in prune(out, days=0).removed}
    assert stage_folders(out) == [] and ("left unfinished" in reasons) == is_killed


def test_an_unfinished_file_goes_only_after_a_day(out, monkeypatch):
    partial = out / ".esot" / "scratch" / ".a.partial"
    partial.parent.mkdir(parents=True)
    partial.write_text("half")
    os.utime(partial, (0, 0))  # as when an old file is being linked into a dataset
    assert prune(out, days=0).removed == []
    later = time.time() + 2 * DAY
    monkeypatch.setattr(time, "time", lambda: later)
    assert prune(out, days=7).freed_bytes == 4 and not partial.exists()


def test_a_link_out_of_the_cache_is_not_followed(out):
    download = out / "raw" / "gis" / "cycle.zip"
    download.parent.mkdir(parents=True)
    download.touch()
    (out / ".esot" / "stages").mkdir(parents=True)
    (out / ".esot" / "stages" / "linked").symlink_to(out / "raw")
    assert prune(out, days=0).removed == [] and download.exists()


def test_a_mistyped_folder_is_named_and_not_made(cli, tmp_path):
    assert "no such folder" in cli("prune", "--out", "absent", code=2).err
    assert not (tmp_path / "absent").exists()
