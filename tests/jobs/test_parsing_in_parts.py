"""`parse --jobs` on a large file, which worker processes share. The output is one thread's."""

import os
import re
import signal
import subprocess
import threading
import time
from functools import cache
from pathlib import Path

import pytest
from helpers import COMMAND, DIALECTS, FIXTURES, heed_ctrl_c, text_of
from small_models import TREEBANKS

from treeconv import Notes
from treeconv.formats.io import parts
from treeconv.jobs import parsing_in_parts, part_schedule
from treeconv.parsers.passes.tokenizer import sentences

pytestmark = pytest.mark.skipif(not hasattr(os, "fork"), reason="this system cannot fork")
IN_PARTS, ON_THREADS, BEGUN_AGAIN = "in parts", "on threads", "begun again on threads"


@pytest.fixture
def compared(cli, monkeypatch):
    """Run a command with one job and with three, compare the two, and return how the second ran."""
    monkeypatch.setattr(parts, "PART_BYTES", 3000)
    monkeypatch.setattr(sentences, "BLOCK_BYTES", 2000)
    monkeypatch.setattr(threading, "active_count", lambda: 1)  # the test runner has a thread
    ways, write = [], parsing_in_parts._PartWriter.write

    def watched(*arguments):
        ways.append(BEGUN_AGAIN)
        yield from write(*arguments)
        ways.append(IN_PARTS)

    monkeypatch.setattr(parsing_in_parts._PartWriter, "write", watched)

    def compare(model, text, *flags, name="input", code=0):
        Path(name).write_bytes(text if isinstance(text, bytes) else text.encode())
        ways[:] = [ON_THREADS]
        one, three = (cli("parse", model, name, *flags, "--jobs", jobs) for jobs in (1, 3))
        assert (one.code, three.code, three.err) == (code, code, one.err)
        shared = min(len(one.out), len(three.out)) if code else None
        assert three.out[:shared] == one.out[:shared]
        return ways[-1]

    return compare


@cache
def treebank(name):
    return (FIXTURES / name).read_text("utf-8")


def with_late(line, text, before):
    """Return the text with a line put in before one of its last sentences."""
    place = text.rindex(before, 0, len(text) - 2000)
    return text[:place] + line + text[place:]


@pytest.fixture(scope="module")
def prose(prose_folder):
    return next(prose_folder.glob("*test*")).read_text("utf-8")


@pytest.fixture(scope="module")
def prose_sentences(prose):
    return re.findall("^# text = (.*)", prose, re.M)


@pytest.mark.parametrize(
    ("name", "flags"),
    [
        ("english.conllu", ""),
        ("english.conllu", "--retag --arc-confidence --without lemmas"),
        ("english.conllu", "--to jsonl"),
        ("english.mrg", "--restore"),
        ("english.mrg", "--to export"),
        ("german.export", "--retag"),
        ("german.export", "--to discbracket"),
    ],
)
def test_a_treebank(compared, models, name, flags):
    assert compared(models[name], treebank(name), *flags.split()) == IN_PARTS


@pytest.mark.parametrize("name", ["english.conllu", "english.mrg", "german.export"])
def test_tokenized_text(compared, models, name):
    text = "".join(" ".join(tree.words) + "\r\n\n" for tree in TREEBANKS[name])
    assert compared(models[name], text, "--from", "text") == IN_PARTS


@pytest.mark.parametrize("flags", ["raw", "raw --to jsonl --valid", "lines", "lines --to jsonl"])
@pytest.mark.parametrize("separator", ["\n", " \r\n\r\n"])
def test_running_text(compared, prose_model, prose_sentences, flags, separator):
    text = "\ufeff" + separator.join(prose_sentences)
    assert compared(prose_model, text, "--from", *flags.split()) == IN_PARTS


def test_abbreviations_are_remembered_alike(compared, models):
    text = "She saw Geol. of maps. " + "She saw the Geol. Survey. It fell. " * 300
    assert compared(models["english.conllu"], text, "--from", "raw") == IN_PARTS


@pytest.mark.parametrize("flags", [(), ("--to", "jsonl")])
def test_documents_that_span_parts(compared, prose_model, prose, flags):
    blocks = prose.replace("# newdoc\n", "").split("\n\n")
    for number in 0, 7, 90, 91:
        blocks[number] = f"# newdoc id = d{number}\n{blocks[number]}"
    assert compared(prose_model, "\n\n".join(blocks), *flags) == IN_PARTS


def test_sentence_numbers_that_occur_twice(compared, models):
    text = text_of(TREEBANKS["german.export"][:40], "export")
    text += text[text.index("#BOS") :] * 2
    assert compared(models["german.export"], text) == IN_PARTS


@pytest.mark.parametrize("flags", [(), ("--skip-bad",)])
@pytest.mark.parametrize(
    ("name", "line", "before"),
    [("english.conllu", "x\ty\n", "# sent_id"), ("english.mrg", "( (S (NN open)\n", "( (S")],
)
def test_a_late_error_has_its_true_line(compared, models, name, line, before, flags):
    text = with_late(line, treebank(name), before)
    assert compared(models[name], text, *flags, code=0 if flags else 2) == BEGUN_AGAIN


def test_a_late_byte_that_is_not_utf8(compared, prose_model, prose_sentences):
    text = ("\n".join(prose_sentences * 8)).encode() + b" caf\xe9 ."
    assert compared(prose_model, text, "--from", "raw", code=2) == BEGUN_AGAIN


def test_a_text_without_any_sentence_end(compared, prose_model):
    assert compared(prose_model, "Le chat. " * 40 + "et le chat " * 2000, "--from", "raw")


@pytest.mark.parametrize("path", sorted(DIALECTS.iterdir()), ids=lambda path: path.name)
def test_every_dialect(compared, cli, models, path):
    data = path.read_bytes()
    data *= 1 + 12_000 // len(data)
    Path(path.name).write_bytes(data)
    code = cli("parse", models["english.mrg"], path.name, "--to", "jsonl").code
    compared(models["english.mrg"], data, "--to", "jsonl", name=path.name, code=code)


def test_what_cannot_be_divided_runs_on_threads(compared, models):
    model, text = models["english.mrg"], treebank("english.mrg")
    assert compared(model, text, "--to", "tiger") == ON_THREADS
    assert compared(model, text.encode("utf-16")) == ON_THREADS
    assert compared(model, text[: text.index("\n", 500)]) == ON_THREADS


def test_an_output_that_is_larger_than_the_shared_memory(compared, models, monkeypatch):
    monkeypatch.setattr(part_schedule, "_SLOT_BYTES", 2900)
    assert compared(models["english.conllu"], treebank("english.conllu")) == IN_PARTS


def test_a_worker_that_dies_loses_nothing(compared, models, monkeypatch):
    read = parsing_in_parts._PartParser.read
    monkeypatch.setattr(
        parsing_in_parts._PartParser, "read", lambda job, n: os._exit(9) if n == 9 else read(job, n)
    )
    assert compared(models["english.conllu"], treebank("english.conllu")) == BEGUN_AGAIN


@pytest.mark.skipif(not Path("/proc/self/task").is_dir(), reason="it lists children through /proc")
def test_ctrl_c_leaves_neither_a_worker_nor_a_file(models, tmp_path):
    (tmp_path / "large.mrg").write_text(treebank("english.mrg") * 500, "utf-8")
    arguments = "parse", models["english.mrg"], "large.mrg", "--jobs", "2", "-o", "out.mrg"
    with subprocess.Popen(
        [*COMMAND, *arguments], cwd=tmp_path, stderr=subprocess.PIPE, preexec_fn=heed_ctrl_c
    ) as process:
        children = Path(f"/proc/{process.pid}/task/{process.pid}/children")
        while len(workers := children.read_text().split()) < 2 and process.poll() is None:
            time.sleep(0.005)
        process.send_signal(signal.SIGINT)
        assert b"Traceback" not in process.stderr.read()
    assert (process.returncode, len(workers), os.listdir(tmp_path)) == (130, 2, ["large.mrg"])
    assert not any(Path("/proc", worker).exists() for worker in workers)


def test_a_large_file_with_a_line_to_each_word_has_larger_parts(compared, models, monkeypatch):
    monkeypatch.setattr(parts, "_MANY_PARTS", 4)
    text = treebank("english.conllu")
    assert compared(models["english.conllu"], text) == IN_PARTS
    divided = parts.TreebankParts(parts.PlainFile("input", None), None, (), Notes())
    assert 4 <= divided.count <= len(text) // (2 * parts.PART_BYTES) + 1
