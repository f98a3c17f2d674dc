"""The vector kernels against plain loops. `make test-arm` runs the same program for NEON."""

import os
import shlex
import shutil
import subprocess
from pathlib import Path

import pytest
from helpers import COMMAND, FIXTURES, ROOT


@pytest.mark.slow
def test_each_kernel_at_each_level(tmp_path):
    compiler = shlex.split(os.environ.get("CXX", "c++"))
    if not shutil.which(compiler[0]):
        pytest.skip("there is no C++ compiler")
    source, program = Path(__file__).with_name("kernels.cpp"), tmp_path / "kernels"
    subprocess.run([*compiler, "-O1", "-std=c++17", f"-I{ROOT}", source, "-o", program], check=True)
    result = subprocess.run([program], capture_output=True, text=True)
    assert result.returncode == 0, result.stdout
    assert result.stdout.startswith("level 0\n")


@pytest.mark.parametrize("level", ["plain", "narrow", "avx2"])
def test_an_old_model_parses_alike_at_each_level(level):
    expected = FIXTURES / "version1/accurate.export"
    command = [*COMMAND, "parse", expected.with_suffix(".model"), expected, "--retag"]
    parsed = subprocess.check_output(command, env=os.environ | {"TREECONV_KERNELS": level})
    assert parsed == expected.read_bytes()
