"""A lack of memory and a signal each end a command at once, and leave nothing behind."""

import os
import signal
import subprocess
import sys
import time
from glob import glob
from pathlib import Path

import pytest
from helpers import COMMAND, FIXTURES, ROOT, heed_ctrl_c

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs /proc and ulimit -v")
MODEL = FIXTURES / "version1/accurate.model"
LONG_LINE = "we saw a dog of the map near a tree " * 200 + "\n"
PATIENCE = 20  # seconds; the work that is cut short here takes minutes


@pytest.mark.parametrize("jobs", ["1", "2"])
@pytest.mark.parametrize("flags", [("--beam", "4096"), ("--nbest", "200")])
def test_a_lack_of_memory(tmp_path, flags, jobs):
    command = [*COMMAND, "parse", MODEL, "-", "--from", "text", *flags, "--jobs", jobs, "-o", "out"]
    result = subprocess.run(
        ["bash", "-c", 'ulimit -v 200000; exec "$@"', "-", *command],
        input=LONG_LINE,
        text=True,
        capture_output=True,
        cwd=tmp_path,
        timeout=PATIENCE,
    )
    assert result.stderr == "treeconv: error: out of memory\n"
    assert result.returncode == 2
    assert [*tmp_path.iterdir()] == []


def test_no_compiled_function_swallows_an_exception():
    """Cython prints and drops one that arises in a `noexcept` function, such as MemoryError."""
    sources = glob("treeconv/**/*.pyx", root_dir=ROOT, recursive=True)
    generated = [ROOT / "build/cython" / Path(source).with_suffix(".cpp") for source in sources]
    if not all(path.exists() for path in generated):
        pytest.skip("the generated C++ is not in build/cython")
    assert len(generated) > 50
    assert [p.name for p in generated if b'WriteUnraisable("treeconv' in p.read_bytes()] == []


def cpu_seconds(process):
    fields = Path(f"/proc/{process.pid}/stat").read_text().rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


@pytest.mark.parametrize(
    ("number", "flags"),
    [
        (signal.SIGTERM, "--nbest 200"),
        (signal.SIGINT, "--beam 4096"),
        (signal.SIGTERM, "--beam 4096 --jobs 2"),
    ],
)
def test_a_signal_ends_the_search_of_one_sentence(tmp_path, number, flags):
    (tmp_path / "in.txt").write_text(LONG_LINE * 2)
    process = subprocess.Popen(
        [*COMMAND, "parse", MODEL, "in.txt", "--from", "text", *flags.split(), "-o", "out"],
        stderr=subprocess.PIPE,
        cwd=tmp_path,
        preexec_fn=heed_ctrl_c,
    )
    try:
        while process.poll() is None and cpu_seconds(process) < 1:
            time.sleep(0.05)
        process.send_signal(number)
        assert process.communicate(timeout=PATIENCE)[1] == b""
    finally:
        process.kill()
    assert process.returncode == 128 + number
    assert [path.name for path in tmp_path.iterdir()] == ["in.txt"]
