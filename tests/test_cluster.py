"""Real scheduler and worker processes, on loopback."""

import os
import subprocess
import sys
import time
from pathlib import Path

import pytest
from distributed import LocalCluster
from helpers import COMMAND, FIXTURES


@pytest.fixture(scope="module")
def cluster():
    options = {"threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with LocalCluster(n_workers=2, scheduler_port=0, **options) as running:
        yield running


def contents(folder):
    return {
        str(p.relative_to(folder)): p.read_bytes() for p in Path(folder).rglob("*") if p.is_file()
    }


def make_inputs(count, repeats=1):
    Path("in/deep").mkdir(parents=True)
    lines = (FIXTURES / "english.mrg").read_text().splitlines(keepends=True)
    for i in range(count):
        Path(f"in/{'deep/' * (i % 2)}{i}.mrg").write_text("".join(lines[i:]) * repeats)


def test_the_output_is_that_of_a_local_run(cli, cluster):
    make_inputs(3)
    remote = "--scheduler", cluster.scheduler_address
    for job, source, *flags in (
        ["encode", "in"],
        ["decode", "encode"],
        ["convert", "in", "--to", "tiger"],
    ):
        local = cli(job, source, *flags, "-o", f"{job}/")
        assert cli(job, source, *flags, "-o", f"{job}-remote", *remote) == local
        assert contents(f"{job}-remote") == contents(job)
    assert contents("decode") == contents("in")


def test_a_rerun_skips_finished_files_and_a_bad_file_spares_the_rest(cli, cluster):
    make_inputs(3)
    Path("in/0.mrg").write_text("(S (N w)")
    command = "encode", "in", "-o", "out", "--scheduler", cluster.scheduler_address
    failed = cli(*command)
    assert (failed.code, "0.mrg, line 1" in failed.err, len(contents("out"))) == (2, True, 2)
    Path("in/0.mrg").write_text("(S (N w))")
    finished = os.stat("out/2.conllu")
    assert "output is finished: 2" in cli(*command).err
    assert (len(contents("out")), os.stat("out/2.conllu").st_ino) == (3, finished.st_ino)


def test_a_worker_is_killed_midway(cli, cluster, models):
    make_inputs(8, repeats=10)
    job = "parse", models["english.mrg"], "in", "--beam", "8"
    with subprocess.Popen(
        [*COMMAND, *job, "-o", "remote", "--scheduler", cluster.scheduler_address]
    ) as run:
        while len(list(Path("remote").rglob(".*.part"))) < 2:  # both workers are writing
            assert run.poll() is None
            time.sleep(0.002)
        os.kill(cluster.workers[0].pid, 9)
        assert run.wait() == 0
    cli(*job, "-o", "local/")
    assert contents("remote") == contents("local")


def test_without_the_flag_dask_is_not_needed(tmp_path):
    script = "import sys; sys.modules['distributed'] = None; from treeconv.cli import main; main()"
    command = [sys.executable, "-c", script, "encode", FIXTURES / "johan.export", "-o", tmp_path]
    assert subprocess.run(command).returncode == 0
    result = subprocess.run(
        [*command, "--scheduler", "127.0.0.1:1"], capture_output=True, text=True
    )
    assert (result.returncode, "extra 'cluster'" in result.stderr) == (2, True)
