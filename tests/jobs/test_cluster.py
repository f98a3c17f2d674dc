"""Real scheduler and worker processes, on loopback."""

import os
import subprocess
import sys
import time
from pathlib import Path

import pytest
from distributed import LocalCluster
from helpers import COMMAND, FIXTURES

import treeconv
from treeconv.formats.io.output import open_output, remove_temporary_files
from treeconv.formats.io.protection import Content
from treeconv.jobs import receipts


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


def test_workers_restore_as_a_local_run_does(cli, cluster, models):
    make_inputs(2)
    cli("convert", "in", "--strip", "empties,indices", "-o", "bare/")
    remote = "--scheduler", cluster.scheduler_address
    for job, *flags in (["restore"], ["parse", "--restore"]):
        command = job, models["english.mrg"], "bare", *flags
        assert cli(*command, "-o", f"{job}-remote", *remote) == cli(*command, "-o", f"{job}/")
        assert contents(f"{job}-remote") == contents(job)
        assert b"*T*-1" in contents(job)["0.mrg"]


def test_workers_convert_to_another_scheme(cli, cluster):
    make_inputs(2)
    command = "convert", "in", "--model", FIXTURES / "version3/to-ud.model.gz", "--confidence"
    remote = "-o", "remote", "--scheduler", cluster.scheduler_address
    assert (cli(*command, *remote), contents("remote")) == (
        cli(*command, "-o", "local/"),
        contents("local"),
    )
    assert b"\troot\t" in contents("remote")["0.conllu"]
    assert "output is finished: 2" in cli(*command, *remote).err


def test_workers_take_running_text(cli, cluster, prose_model):
    Path("in").mkdir()
    for name in "ab":
        Path(f"in/{name}.txt").write_text(f"Le bibal volote\nle lucil. Le {name}il volote.")
    command = "parse", prose_model, "in", "--from", "raw"
    remote = cli(*command, "-o", "remote", "--scheduler", cluster.scheduler_address)
    assert (remote, contents("remote")) == (cli(*command, "-o", "local/"), contents("local"))
    assert b"# text = Le bibal volote le lucil.\n" in contents("remote")["a.conllu"]


def test_a_rerun_skips_finished_files_and_a_bad_file_spares_the_rest(cli, cluster):
    make_inputs(3)
    Path("in/0.mrg").write_text("(S (N w)")
    command = "encode", "in", "-o", "out", "--scheduler", cluster.scheduler_address
    failed = cli(*command)
    assert failed.code == 2
    assert "0.mrg, line 1" in failed.err
    assert len(contents("out")) == 2
    Path("in/0.mrg").write_text("(S (N w))")
    finished = os.stat("out/2.conllu")
    assert "output is finished: 2" in cli(*command).err
    assert (len(contents("out")), os.stat("out/2.conllu").st_ino) == (3, finished.st_ino)


@pytest.mark.parametrize("has_attributes", [True, False])
def test_a_receipt_covers_sources_and_output(tmp_path, monkeypatch, has_attributes):
    if not has_attributes:
        monkeypatch.delattr(os, "setxattr", raising=False)
    output = str(tmp_path / "out")
    Path(output).write_text("a")
    assert not receipts.is_made_from(output, "sources")
    receipts.record(output, "sources")
    assert receipts.is_made_from(output, "sources")
    assert not receipts.is_made_from(output, "others")
    Path(output).write_text("b")
    assert not receipts.is_made_from(output, "sources")


def test_a_rerun_notices_another_model_flag_or_input(cli, cluster, models):
    make_inputs(1)
    older = Path("older.model")
    treeconv.train("in", output=older, epochs=1, notes=treeconv.Notes())
    os.utime(older, (0, 0))

    def is_skipped(model, *flags):
        result = cli(
            "parse", model, "in", *flags, "-o", "out", "--scheduler", cluster.scheduler_address
        )
        assert result.code == 0
        assert Path("out/0.mrg").read_text() == cli("parse", model, "in", *flags).out
        return "output is finished: 1" in result.err

    assert [is_skipped(models["english.mrg"]) for _ in range(2)] == [False, True]
    assert [is_skipped(older) for _ in range(2)] == [False, True]
    assert [is_skipped(older, "--retag") for _ in range(2)] == [False, True]
    Path("in/0.mrg").write_text("(S (N w))")
    os.utime("in/0.mrg", (0, 0))
    assert not is_skipped(older, "--retag")


@pytest.mark.parametrize("stem", ["wiki", "x" * 120])
def test_cleaning_up_spares_the_drafts_of_other_outputs(tmp_path, stem):
    ours, theirs = (str(tmp_path / name) for name in (f"{stem}.conllu", f"{stem}.conllu.1.conllu"))
    with open_output(theirs, Content.TREEBANK) as sink:
        sink(b"kept")
        remove_temporary_files(ours)
    assert Path(theirs).read_text() == "kept"


def test_a_file_broken_in_its_first_sentence_spares_the_rest(cli, cluster):
    make_inputs(3)
    Path("in/0.mrg").write_text("(S (N w)")
    Path("in/5.txt").write_text("no treebank")
    result = cli("convert", "in", "-o", "out", "--scheduler", cluster.scheduler_address)
    assert (result.code, sorted(contents("out"))) == (2, ["2.mrg", "deep/1.mrg"])


def test_a_lost_scheduler_is_one_message(cli, tmp_path):
    make_inputs(1)
    script = (
        "import distributed, time\n"
        "c = distributed.LocalCluster(n_workers=0, host='127.0.0.1', scheduler_port=0,"
        " dashboard_address=None)\n"
        "print(c.scheduler_address, flush=True)\n"
        "while not c.scheduler.tasks: time.sleep(0.01)\n"
        "import os; os._exit(0)"
    )
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE) as scheduler:
        address = scheduler.stdout.readline().decode().strip()
        command = [*COMMAND, "encode", "in", "-o", "out", "--scheduler", address]
        result = subprocess.run(command, capture_output=True, text=True, timeout=90)
    assert result.returncode == 2
    assert result.stderr.splitlines()[1:] == [
        f"treeconv: error: lost the Dask scheduler at {address}; a rerun keeps the finished outputs"
    ]


@pytest.mark.slow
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
    assert result.returncode == 2
    assert "extra 'cluster'" in result.stderr
