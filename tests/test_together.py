"""Every public name, on edited, parsed, converted and unpickled sentences of every format.

However a sentence came about, a function must treat it as it treats a fresh copy, and must leave
it as it was. A new public name fails here until it has a case.
"""

import copy
import io
import pickle
import random
from functools import cache
from pathlib import Path

import pytest
from edits import edit_dependencies, edit_tree
from helpers import DIALECTS, FIXTURES, parse, text_of
from partial import thinned

import treeconv
from treeconv import DependencyTree, Notes, Tree, TreeconvError
from treeconv.formats.registry import FORMATS, WRITABLE

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

SOURCES = {path.name: path for path in [*sorted(DIALECTS.iterdir()), FIXTURES / "german.xml"]}
ORIGINS = ("edited", "parsed", "converted", "in another scheme", "unpickled")
RELEASE = FIXTURES / "release-5b13453"
NO_GAPS = ("penn", "conll2012")


@cache
def model_for(kind):
    names = {Tree: "wsj", DependencyTree: "prose-fast"}
    return treeconv.load(RELEASE / f"{names[kind]}.model.gz")


@cache
def converter_for(kind):
    names = {Tree: "to-ud", DependencyTree: "to-trees"}
    return treeconv.load(FIXTURES / f"version3/{names[kind]}.model.gz")


def made(name, origin):
    """Return a few sentences of a fixture, which have come about in this way."""
    read = [sentence for sentence in treeconv.read(SOURCES[name]) if len(sentence)][:3]
    is_tree, rng = isinstance(read[0], Tree), random.Random(1)
    if origin == "parsed":
        return [*model_for(type(read[0])).parse(read, restore=is_tree)]
    if origin == "in another scheme":
        return [*converter_for(type(read[0])).convert(read, restore=not is_tree)]
    if origin == "converted":
        others = [
            f for f in WRITABLE if FORMATS[f].holds_phrases == is_tree and f != read[0].format
        ]
        format = others[sorted(SOURCES).index(name) % len(others)]
        read = parse(text_of(read, format, make_continuous=is_tree and format in NO_GAPS), format)
        return [*treeconv.decode(treeconv.encode(read))] if is_tree else read
    for sentence in read:
        if is_tree:  # a removal makes the nodes' serial numbers differ from their positions
            sentence.insert_phrase("FIRST", next(n for n in sentence.leaves if n.words))
            sentence.insert_phrase("NEW", next(n for n in sentence.leaves if n.words))
            next(node for node in sentence.nodes if node.label == "FIRST").splice_out()
        for _ in range(2):
            trial, state = sentence.copy(), rng.getstate()
            edit = (
                (lambda s: edit_tree(s, rng, values=False))
                if is_tree
                else (lambda s: edit_dependencies(s, rng))
            )
            edit(trial)
            if len(trial):
                rng.setstate(state)
                edit(sentence)
    if origin == "unpickled":  # which JSON Lines has given a provenance
        return pickle.loads(pickle.dumps(parse(text_of(read, "jsonl"))))
    return read


def format_of(sentences):
    has_gap = not all(getattr(sentence, "is_continuous", True) for sentence in sentences)
    return "discbracket" if has_gap and sentences[0].format in NO_GAPS else sentences[0].format


def written(sentences, name):
    treeconv.write(sentences, name, format=format_of(sentences))
    return name


def parts_of(sentences):
    parts = treeconv.split(sentences * 2, "parts", ratio=(1, 1), format=format_of(sentences))
    return parts, [*treeconv.read("parts")]


def through_file(job, sentences, *model):
    job(*model, written(sentences, "in"), "out")
    return Path("out").read_text("utf-8")


def page(sentences):
    treeconv.report(sentences, sentences, output := io.StringIO())
    return output.getvalue()


def rewritten(sentences):
    script = "{kind=word}=n !: {word=new}\n\nset n word new\n"
    return treeconv.rewrite(script, sentences).treebank


def kept_layout(sentences):
    text = text_of(rewritten(sentences), format := format_of(sentences), layout="keep")
    return text, [sentence.words for sentence in parse(text, format)]


def restorer_file():
    return RELEASE / "wsj.model.gz"


def model_file(sentences):
    return restorer_file() if isinstance(sentences[0], Tree) else RELEASE / "prose-fast.model.gz"


def scores_of(row):
    return {key: value for key, value in row.items() if "second" not in key or "f1" in key}


def every_member(thing):
    """Return the values of all the public properties of a sentence, a node or a word."""

    def plain(value):
        if isinstance(value, treeconv.Node):
            return value.label, value.positions
        if isinstance(value, treeconv.Word):
            return value.number
        return [*map(plain, value)] if isinstance(value, list | tuple) else value

    names = (name for name in dir(thing) if not name.startswith("_"))
    values = {name: getattr(thing, name) for name in names}
    values["walk"] = [*thing.walk()]
    return {name: plain(value) for name, value in values.items() if not callable(value)}


def nodes_of(sentences):
    return [every_member(node) for sentence in sentences for node in sentence.nodes]


def with_model(sentences):
    model = model_for(type(sentences[0]))
    parses = [*model.parse(sentences)], model.parse_sentence(sentences[0], retag=True)
    parses += ([*model.parse(thinned(sentences, 0.5), keep_arcs=True, arc_confidence=True)],)
    parses += (treeconv.check(sentences, model=model, only="likely", all=True),)
    return parses, [*model.restore(sentences)] if model.kind == "phrases" else None


def nltk_objects(sentences):
    return [treeconv.to_nltk(s) for s in sentences if getattr(s, "is_continuous", True)]


# Each takes sentences, and returns what can be compared.
FOR_BOTH = {
    "read": lambda s: [*treeconv.read(s)],
    "write": lambda s: [
        text_of(s, format, make_continuous=format in NO_GAPS and isinstance(s[0], Tree))
        for format in WRITABLE
        if isinstance(s[0], Tree) or not FORMATS[format].holds_phrases or format == "jsonl"
    ],
    "Sentence": lambda s: [(every_member(each), str(each), copy.deepcopy(each)) for each in s],
    "search": lambda s: [every_member(m.node) for m in treeconv.search("__ <# __ | >^ __", s)],
    "Match": lambda s: [(m.sentence, m.named["x"].text) for m in treeconv.search("__ . __=x", s)],
    "rewrite": kept_layout,
    "diff": lambda s: treeconv.diff(s, s[::-1], output=io.StringIO()),
    "Change": lambda s: [*map(str, treeconv.diff(s, rewritten(s)).changes)],
    "check": lambda s: treeconv.check(s * 2, rules=io.StringIO("__ <# __\tA head."), all=True),
    "Finding": lambda s: [*map(str, treeconv.check(s + rewritten(s), all=True))],
    "split": parts_of,
    "Split": lambda s: treeconv.split(s * 2, folds=2)[1].test,
    "stats": treeconv.stats,
    "validate": lambda s: [*map(str, treeconv.validate(s).problems)],
    "draw": lambda s: [
        treeconv.draw(each, style) for each in s for style in ("text", "svg", "latex", "forest")
    ],
    "evaluate": lambda s: treeconv.evaluate(
        *(s, model_for(type(s[0])).parse(s), rewritten(s)[1:]),
        **{"lenient": True, "errors": True, "ted": isinstance(s[0], Tree)},
    ),
    "agree": lambda s: treeconv.agree(s, model_for(type(s[0])).parse(s), s),
    "Scores": lambda s: pickle.loads(pickle.dumps(treeconv.evaluate(s, s))),
    "compare": lambda s: treeconv.compare(s, s, model_for(type(s[0])).parse(s), samples=5),
    "report": page,
    "blend": lambda s: [*treeconv.blend([s, s, model_for(type(s[0])).parse(s)])],
    "Model": with_model,
    "Parse": lambda s: model_for(type(s[0])).nbest(s[0], 2),
    "to_nltk": lambda s: [str(getattr(each, "nodes", each)).count("(") for each in nltk_objects(s)],
    "from_nltk": lambda s: [*map(treeconv.from_nltk, nltk_objects(s))],
    "to_spacy": lambda s: treeconv.to_spacy(s).to_json(),
    "from_spacy": lambda s: treeconv.from_spacy(treeconv.to_spacy(s)),
    "convert": lambda s: [*treeconv.convert(s, model=converter_for(type(s[0])), confidence=True)],
    "convert_files": lambda s: through_file(treeconv.convert_files, s),
    "parse_files": lambda s: through_file(treeconv.parse_files, s, model_file(s)),
    "load": lambda s: treeconv.load(model_file(s)).parse_sentence(s[0]),
    "Notes": lambda s: (treeconv.write(s, "a.conll", notes=(notes := Notes())), notes.counts),
}
FOR_PHRASES = {
    "Tree": lambda s: [Tree(str(tree)).words for tree in s],
    "Node": lambda s: (nodes_of(s), [str(node.subtree()) for tree in s for node in tree.nodes]),
    "encode": lambda s: [*treeconv.encode(s, scheme="ordered")],
    "decode": lambda s: [*treeconv.decode(treeconv.encode(s))],
    "roundtrip": treeconv.roundtrip,
    "strip": lambda s: [*treeconv.strip(s)],
    "binarize": lambda s: [*treeconv.binarize(s, vertical=2, collapse_unary=True)],
    "unbinarize": lambda s: [*treeconv.unbinarize(treeconv.binarize(s))],
    "attach_punctuation": lambda s: [*treeconv.attach_punctuation(s)],
    "plain": lambda s: [*treeconv.plain(s)],
    "restore_files": lambda s: through_file(treeconv.restore_files, s, restorer_file()),
    "evalb": lambda s: treeconv.evalb(written(s, "gold"), "gold").output,
}
FOR_DEPENDENCIES = {
    "DependencyTree": lambda s: [DependencyTree(d.words, d.tags, d.heads, d.labels) for d in s],
    "Word": nodes_of,
    "to_conllu": lambda s: [treeconv.to_conllu(each).serialize() for each in s],
    "from_conllu": lambda s: [treeconv.from_conllu(treeconv.to_conllu(each)) for each in s],
}
TRAININGS = {
    "train": lambda s: [
        pickle.dumps(treeconv.train(s * 2, source=source, epochs=1)) for source in (None, s)
    ],
    "experiment": lambda s: [*map(scores_of, treeconv.experiment(s, test=s, epochs=1))],
    "tune": lambda s: treeconv.tune(s, dev=s, trials=0, epochs=1),
}
ERRORS = {
    "TreeconvError": lambda s: treeconv.draw(s[0], "oil"),
    "UsageError": lambda s: treeconv.write(s, 5),
    "InputError": lambda s: treeconv.evaluate(s, s * 2),
    "SentenceError": lambda s: setattr(s[0], "id", "a\nb"),
    "SizeError": lambda s: model_for(type(s[0])).parse_sentence(s[0].words[:1] * 50_001),
    "AllSkippedError": lambda s: [*treeconv.read(io.StringIO("(S (N a)"), skip_bad=True)],
    "ModelError": lambda s: treeconv.load(written(s, "in")),
}
CASES = FOR_BOTH | FOR_PHRASES | FOR_DEPENDENCIES | TRAININGS


def test_no_public_name_is_missing():
    assert sorted(CASES | ERRORS) == treeconv.__all__


def check(cases, sentences):
    before = [sentence.copy() for sentence in sentences]
    for name, case in cases.items():
        assert case(sentences) == case([sentence.copy() for sentence in before]), name
        assert sentences == before, name


@pytest.mark.parametrize("origin", ORIGINS)
@pytest.mark.parametrize("name", SOURCES)
def test_each_function_takes_each_sentence(cli, name, origin):
    sentences = made(name, origin)
    check(
        FOR_BOTH | (FOR_PHRASES if isinstance(sentences[0], Tree) else FOR_DEPENDENCIES), sentences
    )
    assert treeconv.evaluate(sentences, sentences).get("las", 100) == 100
    if isinstance(sentences[0], Tree):
        assert treeconv.roundtrip(sentences).differences == []


@pytest.mark.slow
@pytest.mark.parametrize("origin", ORIGINS)
@pytest.mark.parametrize("name", SOURCES)
def test_each_training_takes_each_sentence(name, origin):
    check(TRAININGS, made(name, origin))


@pytest.mark.parametrize("name", ERRORS)
def test_each_error_can_be_caught_by_its_public_name(cli, name):
    with pytest.raises(getattr(treeconv, name)):
        ERRORS[name](made("german.xml", "edited"))


def test_a_restored_tree_is_never_the_callers_own():
    tree = Tree("(S (NP-SBJ (-NONE- *)) (VP (VB Go)))")
    restored = model_for(Tree).restore(tree)
    assert restored == tree
    assert restored is not tree


KEYWORDS = [
    (function, line.split()[2])
    for path in (FIXTURES / "version1/surface.txt", FIXTURES / "surface.txt")
    for line in path.read_text().splitlines()
    if " takes " in line and " = " in line and (function := line.split()[0]) in CASES
    if function[0].islower()
] + [("train", name) for name in ("epochs", "preset", "beam", "seed", "system", "heads", "text")]


@pytest.mark.parametrize("function", sorted({function for function, _ in KEYWORDS}))
def test_an_argument_of_the_wrong_type_gets_an_error_of_ours(cli, function):
    trees = [*treeconv.read(FIXTURES / "english.mrg")][:10]
    leading = {
        **dict.fromkeys(("evaluate", "diff", "agree"), (trees, trees)),
        **{"compare": [trees] * 3, "report": (trees, trees, "out"), "write": (trees, "out")},
        **{
            "search": ("NP", trees),
            "rewrite": ("NN=n\n\nrelabel n N", trees),
            "blend": [[trees] * 2],
            "draw": trees[:1],
            "to_nltk": trees[:1],
        },
        "decode": [[*treeconv.encode(trees)]],
    }.get(function, [trees])
    quick = {"epochs": 1} if function in TRAININGS else {}
    quick |= {"trials": 0} if function == "tune" else {}
    for name in (name for owner, name in KEYWORDS if owner == function):
        for value in "?", 1.5, object(), [None], *[None] * (name not in quick):
            try:
                result = getattr(treeconv, function)(*leading, **quick | {name: value})
                [*result] if hasattr(result, "__next__") else None
            except TreeconvError:
                pass
            except Exception as error:
                pytest.fail(f"{name}={value!r} raises {error!r}")
