import os
from itertools import chain
from pathlib import Path

import pytest
from helpers import DIALECTS, FIXTURES, cli_json, conllu_of

import treeconv
from treeconv import Notes, Tree

PENN = FIXTURES / "english.mrg"
NUMBERED = "".join(f"(S (N {i}))\n" for i in range(1, 11))


def numbers(path):
    return [int(tree.words[0]) for tree in treeconv.read(path)]


def parts(cli, *flags, inputs=("-",)):
    counts = cli_json(cli("split", *inputs, "-o", "out", *flags, "--json", stdin=NUMBERED))
    found = {os.path.relpath(path, "out"): numbers(path) for path in counts}
    assert [*counts.values()] == [*map(len, found.values())]
    return found


def test_a_ratio_is_drawn_by_the_seed(cli):
    first = parts(cli)
    assert [*map(len, first.values())] == [8, 1, 1]
    assert sorted(n for part in first.values() for n in part) == [*range(1, 11)]
    assert first["train.mrg"] == sorted(first["train.mrg"])
    assert first == parts(cli) != parts(cli, "--seed", 2)


def test_a_seed_gives_the_same_parts_in_every_release(cli):
    found = parts(cli, "--ratio", "0.5,0.2,0.3")
    assert (found["dev.mrg"], found["test.mrg"]) == ([5, 7], [1, 2, 9])


def test_in_order_and_without_dev(cli):
    found = parts(cli, "--ratio", "2:1", "--in-order")
    assert found == {"train.mrg": [*range(1, 8)], "test.mrg": [8, 9, 10]}


def test_ranges(cli):
    found = parts(cli, "--dev", "-2,5", "--test", "9-")
    assert found == {"train.mrg": [3, 4, 6, 7, 8], "dev.mrg": [1, 2, 5], "test.mrg": [9, 10]}
    result = cli("split", "-", "-o", "out", "--train", "1-3", "--test", "10", stdin=NUMBERED)
    assert result.out == "out/train.mrg: 3 sentences\nout/test.mrg: 1 sentence\n"
    assert "sentences in no part: 6" in result.err
    assert "not part of this split, but in out: dev.mrg" in result.err


def test_files_stay_whole(cli):
    for name, numbers in {"02/a": (1, 2), "02/b": (3,), "23/a": (4, 5), "123/a": (6,)}.items():
        Path("in", name).parent.mkdir(parents=True, exist_ok=True)
        Path("in", f"{name}.mrg").write_text("".join(f"(S (N {i}))\n" for i in numbers))
    found = parts(cli, "--by", "files", "--dev", "2", "--test", "23/*", inputs=["in"])
    assert found == {"train.mrg": [1, 2, 6], "dev.mrg": [3], "test.mrg": [4, 5]}
    folds = parts(cli, "--by", "files", "--folds", 4, inputs=["in"])
    assert sorted(words for name, words in folds.items() if "test" in name) == [
        [1, 2],
        [3],
        [4, 5],
        [6],
    ]


def test_each_sentence_is_tested_in_one_fold(cli):
    found = parts(cli, "--folds", 3)
    tests = [found[f"fold{i}/test.mrg"] for i in (1, 2, 3)]
    assert ([*map(len, tests)], sorted(chain(*tests))) == ([4, 3, 3], [*range(1, 11)])
    assert sorted(found["fold2/train.mrg"] + tests[1]) == [*range(1, 11)]


@pytest.mark.parametrize(
    "path",
    [
        *(FIXTURES / name for name in ("german.export", "german.xml", "english.conllu")),
        *(DIALECTS / name for name in ("extras.xml", "plus.conllup", "historical.psd")),
        FIXTURES / "version2/tables.export",
        FIXTURES / "version2/tables.spine.conllu",
    ],
    ids=lambda path: path.name,
)
def test_each_part_is_a_whole_file(cli, path):
    written = cli_json(cli("split", path, "-o", "out", "--ratio", "1,1", "--in-order", "--json"))
    assert [Path(part_path).suffix for part_path in written] == [path.suffix] * 2
    whole = list(treeconv.read(path, notes=Notes()))
    read = [list(treeconv.read(part_path, notes=Notes())) for part_path in written]
    assert [sentence.words for part in read for sentence in part] == [
        sentence.words for sentence in whole
    ]
    assert {part[0]._document.header for part in read} == {whole[0]._document.header}
    with_words = [file for file, part in zip(written, read, strict=True) if any(map(len, part))]
    assert len(treeconv.validate(with_words).problems) == len(treeconv.validate(path).problems)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--ratio 80", "two or three numbers"),
        ("--ratio 1,x", "two or three numbers"),
        ("--ratio 1e999999999,1", "two or three numbers"),
        ("--by documents", "has only 1 document"),
        ("--ratio 1,-1", "two or three numbers"),
        ("--ratio 98,1,1", "would be empty, as the treebank has only 10 sentences"),
        ("--folds 11", "10 sentences cannot make 11 folds"),
        ("--folds 1", "at least 2"),
        ("--folds 2 --ratio 1,1", "only by one"),
        ("--dev 1-5 --test 5-", "sentence 5 would be in both dev and test"),
        ("--test 9-11", "not within the sentences 1-10"),
        ("--test a*", "names need --by files"),
        ("--test a* --by files", "no file's path ends in a*"),
    ],
)
def test_what_cannot_be_split_writes_nothing(cli, flags, message):
    result = cli("split", "-", "-o", "out", *flags.split(), stdin=NUMBERED)
    assert (result.code, os.listdir()) == (2, [])
    assert message in result.err


def test_a_fault_in_a_later_part_leaves_the_earlier_files(cli):
    parts(cli)
    before = {path: path.read_text() for path in Path("out").iterdir()}
    text = "(S (N 0=a))\n(S (X (N 0=a) (N 2=c)) (N 1=b))\n"
    result = cli("split", "-", "-o", "out", "--test", "2", "--to", "penn", stdin=text)
    assert (result.code, "discontinuous" in result.err) == (2, True)
    assert {path: path.read_text() for path in Path("out").iterdir()} == before


def test_the_input_is_replaced_only_if_nothing_is_lost(cli):
    Path("out").mkdir()
    Path("out/train.mrg").write_text(NUMBERED)
    result = cli("split", "out/train.mrg", "-o", "out", "--train", "1-2", "--test", "3")
    assert (result.code, "in no part would be lost" in result.err) == (2, True)
    found = parts(cli, "--test", "1-2", inputs=["out/train.mrg"])
    assert found == {"train.mrg": [*range(3, 11)], "test.mrg": [1, 2]}
    result = cli("split", "out/train.mrg", "-o", "out", "--test", "1")
    assert (result.code, "out/test.mrg beside it would be lost" in result.err) == (2, True)
    assert parts(cli, "--test", "1-3", inputs=["out"])["test.mrg"] == [1, 2, 3]


@pytest.mark.parametrize("output", ["tb", "tb/parts"])
def test_a_split_never_reads_its_own_parts(cli, output):
    Path("tb").mkdir()
    Path("tb/all.mrg").write_text(NUMBERED)
    assert cli("split", "tb", "-o", output).code == 0
    before = {path: path.read_text() for path in Path("tb").rglob("*.mrg")}
    assert cli("split", "tb", "-o", output).code == 2
    with pytest.raises(treeconv.TreeconvError):
        treeconv.split("tb", output, notes=Notes())
    assert {path: path.read_text() for path in Path("tb").rglob("*.mrg")} == before


def test_parts_keep_links_and_modes(cli):
    parts(cli)
    Path("out/train.mrg").rename("elsewhere.mrg")
    Path("out/train.mrg").symlink_to("../elsewhere.mrg")
    Path("out/dev.mrg").chmod(0o600)
    parts(cli, "--in-order")
    assert (Path("out/train.mrg").is_symlink(), numbers("elsewhere.mrg")) == (True, [*range(1, 9)])
    assert Path("out/dev.mrg").stat().st_mode & 0o777 == 0o600


def test_a_part_that_cannot_be_written_stops_them_all(cli):
    Path("out/test.mrg").mkdir(parents=True)
    result = cli("split", "-", "-o", "out", stdin=NUMBERED)
    assert (result.code, os.listdir("out"), "it is a folder" in result.err) == (
        2,
        ["test.mrg"],
        True,
    )


DOCUMENTS = "".join(
    f"# newdoc id = {name}\n# global.Entity = eid\n# meta::by = {name}\n# newpar\n" * (i == 1)
    + f"# sent_id = {name}{i}\n{conllu_of([0])}"
    for name in "abc"
    for i in (1, 2, 3)
)


def test_each_sentence_keeps_its_document(cli):
    result = cli("split", "-", "-o", "out", "--test", "3-4", stdin=DOCUMENTS)
    assert "the split cuts 2 of 3 documents" in result.err
    first, second = treeconv.read("out/test.conllu")
    opening = ["# newdoc id = a", "# global.Entity = eid", "# meta::by = a", "# newpar"]
    assert first.comments == [*opening, "# sent_id = a3"]
    assert second.comments[0] == "# newdoc id = b"
    train = [sentence.comments[0] for sentence in treeconv.read("out/train.conllu")]
    assert train[1:4] == ["# sent_id = a2", "# newdoc id = b", "# sent_id = b3"]


def test_documents_stay_whole(cli):
    result = cli("split", "-", "-o", "out", "--by", "documents", "--folds", 3, stdin=DOCUMENTS)
    tests = [[s.id for s in treeconv.read(f"out/fold{i}/test.conllu")] for i in (1, 2, 3)]
    assert (sorted(tests), result.err) == ([[f"{d}{i}" for i in "123"] for d in "abc"], "")


def test_in_python(cli):
    train, dev, test = treeconv.split(PENN, "api", ratio=(0.8, 0.1, 0.1), seed=3)
    cli("split", PENN, "-o", "command", "--seed", 3)
    assert (len(train), len(dev), isinstance(test[0], Tree)) == (240, 30, True)
    assert test == [*treeconv.read("api/test.mrg")] == [*treeconv.read("command/test.mrg")]
    assert [(len(fold.train), fold.dev) for fold in treeconv.split(test, folds=2)] == [(15, [])] * 2
