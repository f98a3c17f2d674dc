"""No sequence of calls may crash the interpreter. `make sanitize` runs this under ASan.

A call may raise any exception. TREECONV_FUZZ_RUNS makes the run longer.
"""

import contextlib
import copy
import gc
import os
import pickle
import random
import sys
import threading

import pytest
from helpers import DIALECTS, FIXTURES, text_of

import treeconv
from treeconv import DependencyTree, Node, Notes, Sentence, Tree, Word
from treeconv.formats.registry import WRITABLE

pytestmark = [pytest.mark.sanitize, pytest.mark.filterwarnings("ignore")]

RUNS = int(os.environ.get("TREECONV_FUZZ_RUNS", "300"))
VALUES = [
    *("", "NP-SBJ-1", "-NONE-", "*T*-1", "-1", "ID", "a b", "\ud800", "\0", "(S (N a))", "penn"),
    *("tiger", "alpino", "conll2009", "2:x", "Entity=(e1", None, 0, 1, 2, -1, 2**40, 1.5, [], [0]),
]
FUNCTIONS = [
    *(treeconv.encode, treeconv.decode, treeconv.strip, treeconv.binarize, treeconv.unbinarize),
    *(treeconv.plain, treeconv.attach_punctuation, treeconv.stats, treeconv.validate),
    *(treeconv.draw, treeconv.roundtrip, str, repr, len, hash, copy.copy),
    lambda thing: pickle.loads(pickle.dumps(thing)),
    lambda thing: treeconv.evaluate(thing, thing),
    lambda thing: treeconv.rewrite("__=a <- __=b\n\nmoveprune b $+ a", thing).treebank,
    lambda thing: treeconv.diff(thing, treeconv.strip(thing)),
    lambda thing: (treeconv.check(thing), text_of(thing, None, layout="keep")),
    lambda thing: [*treeconv.blend([[thing], [thing]])],
    lambda thing: [match.node for match in treeconv.search("__ <<# __ . __{lemma}", thing)],
]


@pytest.fixture(scope="module")
def functions():
    release = FIXTURES / "release-5b13453"
    phrases, arcs = (treeconv.load(release / f"{name}.model.gz") for name in ("wsj", "prose-fast"))
    writers = [lambda thing, format=format: text_of(thing, format) for format in WRITABLE]
    return [*FUNCTIONS, *writers, phrases.restore, phrases.nbest, arcs.parse_sentence]


def odd_objects():
    unmade = [kind.__new__(kind) for kind in (Tree, DependencyTree, Node, Word, Sentence)]
    return [*unmade, Tree(), Tree().root, DependencyTree(), DependencyTree(["a"], None, [1])]


def call_something(pool, functions, rng):
    """Use one of the objects, and add what comes of it. Returns whether that raised nothing."""

    def argument():
        return rng.choice(rng.choice([pool, pool[-8:], VALUES, [pool[-2:]]]))

    thing, kind = rng.choice(rng.choice([pool, pool[-8:]])), rng.random()
    name = rng.choice(["__init__", *(name for name in dir(thing) if name[0] != "_")])
    try:
        if kind < 0.3:
            result = rng.choice(functions)(thing)
        elif kind < 0.5:
            result = setattr(thing, name, argument())
        elif callable(result := getattr(thing, name)):
            result = result(*(argument() for _ in range(rng.choice([0, 0, 1, 2]))))
        results = [*result] if isinstance(result, list) or hasattr(result, "__next__") else [result]
    except Exception:
        return False
    pool += [each for each in results[:5] if isinstance(each, Sentence | Node | Word)]
    return True


@pytest.mark.parametrize("path", sorted(DIALECTS.iterdir()), ids=lambda path: path.name)
def test_sequences_of_calls(path, functions):
    sentences, succeeded = [*treeconv.read(path)], 0
    for seed in range(RUNS // 10):
        rng = random.Random(f"{path.name} {seed}")
        sentence = rng.choice(sentences).copy()
        pool = [rng.choice(odd_objects()), sentence, *sentence.nodes]
        succeeded += sum(call_something(pool, functions, rng) for _ in range(60))
    assert succeeded > RUNS


def test_every_member_of_objects_that_were_never_filled(functions):
    for thing in odd_objects():
        for use in [
            *functions,
            *(lambda t, n=n: getattr(t, n)() for n in dir(thing) if n[0] != "_"),
        ]:
            with contextlib.suppress(Exception):
                use(thing)
    assert (Tree().root.words, Tree().root.positions, str(Tree())) == ([], [], "()")


def regrow(tree):
    """Move the tree's arrays, and then shrink them again."""
    phrases = [tree.insert_phrase("X", tree.leaves[0]) for _ in range(80)]
    for phrase in phrases:
        phrase.splice_out()


def test_a_tree_that_is_edited_from_inside_a_function(functions):
    """A finalizer or a subclass of Notes can do in one thread what another thread could."""

    class EditingNotes(Notes):
        def count(self, *arguments):
            regrow(tree)

    def edit_once(*_):
        if pending:
            pending.pop()
            regrow(tree)

    original, thresholds = next(treeconv.read(DIALECTS / "layouts.mrg")), gc.get_threshold()
    tree = original.copy()
    assert text_of(tree, "export", EditingNotes()) == text_of(original, "export")
    readers = [lambda t: (t.nodes, t.root.children, t.root.words, t.root.head, t == t)]
    pending = []
    gc.callbacks.append(edit_once)
    try:
        for threshold in range(1, 12):
            for use in functions + readers:
                tree = original.copy()
                gc.collect(0)
                pending[:] = [True]
                gc.set_threshold(threshold)
                with contextlib.suppress(treeconv.TreeconvError, LookupError):
                    use(tree)
                gc.set_threshold(*thresholds)
    finally:
        gc.callbacks.remove(edit_once)
        gc.set_threshold(*thresholds)


@pytest.mark.parametrize("name", ["layouts.mrg", "extras.xml", "coreference.conllu"])
def test_threads_that_share_a_sentence(name, functions):
    shared, succeeded = [next(treeconv.read(DIALECTS / name))], []
    original = shared[0].copy()

    def work(seed):
        rng = random.Random(seed)
        for _ in range(RUNS // 3):
            sentence = shared[0]
            with contextlib.suppress(Exception):
                if seed:
                    rng.choice(functions)(sentence)
                    succeeded.append(call_something([sentence, *sentence.nodes], functions, rng))
                elif isinstance(sentence, Tree) and rng.random() < 0.5:
                    regrow(sentence)
                else:
                    rng.choice(sentence.nodes).delete()
            if len(sentence) < 3:
                shared[0] = original.copy()

    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-6)
    try:
        threads = [threading.Thread(target=work, args=(seed,)) for seed in range(3)]
        for thread in threads:
            thread.start()
        for thread in threads:
            thread.join()
    finally:
        sys.setswitchinterval(interval)
    assert any(succeeded)
