"""Mangled input may be refused, but must never crash. `make sanitize` runs this under ASan.

TREECONV_FUZZ_RUNS makes the run longer.
"""

import contextlib
import io
import os
import random

import pytest
from helpers import DIALECTS, FIXTURES, PHRASE_DIALECTS, PHRASE_FORMATS, text_of

import treeconv
from treeconv import Notes, TreeconvError
from treeconv.eval.evalb import run_evalb

pytestmark = pytest.mark.sanitize

RUNS = int(os.environ.get("TREECONV_FUZZ_RUNS", "300"))
PIECES = [
    *(b"(", b")", b"\t", b"\n", b" ", b"|", b"/", b"=", b"#", b"%", b"0", b"1", b"2", b"500"),
    *(b"999999999", b"-", b"_", b"^", b"<", b">", b'"', b"e1", b"P9.", b"Sec1=", b"\xff", b"."),
]
PATHS = sorted(DIALECTS.iterdir())


def mangled(data, seed):
    rng = random.Random(seed)
    data = bytearray(data)
    for _ in range(rng.randint(1, 4)):
        at, start = rng.randrange(len(data) + 1), rng.randrange(len(data) + 1)
        piece = rng.choice([b"", rng.choice(PIECES), rng.choice(PIECES), data[start : start + 30]])
        data[at : at + rng.choice([0, 1, 1, 2, 20])] = piece
    return bytes(data)


def survivors(sentences):
    found = []
    with contextlib.suppress(TreeconvError):
        found.extend(sentences)
    return found


@pytest.mark.parametrize("path", PATHS, ids=lambda path: path.name)
def test_readers(path):
    format, read = next(treeconv.read(path)).format, 0
    for seed in range(RUNS):
        data = io.BytesIO(mangled(path.read_bytes(), seed))
        for sentence in survivors(treeconv.read(data, format=format, skip_bad=True, notes=Notes())):
            read += 1
            if isinstance(sentence, treeconv.Tree):
                encoded = treeconv.encode(sentence, scheme=("spine", "ordered")[seed % 2])
                assert treeconv.decode(encoded)._contents() == sentence._contents()
            treeconv.stats(sentence)
    assert read > RUNS // 20


@pytest.mark.parametrize("scheme", ["spine", "ordered"])
@pytest.mark.parametrize("path", PHRASE_DIALECTS, ids=lambda p: p.name)
def test_decoder(path, scheme):
    encoded, written = text_of(treeconv.encode(path, scheme=scheme), "conllu").encode(), 0
    for seed in range(RUNS):
        for tree in survivors(treeconv.decode(io.BytesIO(mangled(encoded, seed)), notes=Notes())):
            assert sorted(tree.root.positions) == list(range(len(tree.leaves)))
            for format in {tree.format or "export", PHRASE_FORMATS[seed % 5]}:
                with contextlib.suppress(TreeconvError):
                    written += bool(text_of([tree], format, make_continuous=True))
    assert written > RUNS // 20


def test_evalb(tmp_path):
    gold = b"".join((FIXTURES / "english.mrg").read_bytes().splitlines(True)[:4])
    gold += b"(S (NP (N a) (POS ')) ('' ') (N b))\n"
    (tmp_path / "prm").write_text("DELETE_LABEL ''\nQUOTE_LABEL ''\nQUOTE_LABEL POS\n")
    for seed in range(RUNS):
        (tmp_path / "gold").write_bytes(mangled(gold, -seed))
        (tmp_path / "test").write_bytes(mangled(gold.replace(b"POS", b"''"), seed))
        flags = [["-D"], ["--spmrl", "-X"], []][seed % 3]
        arguments = [*flags, "-p", *(str(tmp_path / name) for name in ("prm", "gold", "test"))]
        assert run_evalb(arguments, len, len) in (0, 1)
