"""What patterns mean, on each kind of tree, and what is said of a bad one."""

import csv
import signal
import subprocess
import time

import pytest
from helpers import COMMAND, DIALECTS, FIXTURES, cli_json, heed_ctrl_c, parse
from hypothesis import given
from hypothesis import strategies as st

import treeconv
from treeconv import DependencyTree, Tree, TreeconvError

TREE = Tree(
    "(S (NP-SBJ-1 (PRP$ his) (NN dog)) (VP (VBD was) (VP (VBN seen) (NP (-NONE- *-1)) "
    "(PP-LOC-TMP (IN in) (NP (-LRB- -LRB-) (CD 3.5) (NN park))))) (. .))"
)
GAPPED = Tree(
    "#BOS 1\nDarüber\tdarüber\tPROAV\t--\tMO\t500\nwird\twerden\tVAFIN\t3.Sg\tHD\t501\n"
    "viel\tviel\tPIS\t--\tSB\t501\tOA\t500\ngeredet\treden\tVVPP\t--\tHD\t500\n"
    "#500\t--\tVP\t--\tOC\t501\n#501\t--\tS\t--\t--\t0\n#EOS 1\n"
)
ARCS = DependencyTree.fromstring(
    """
    1 A      a      DET  DT  _                       2 det        _ _
    2 case   case   NOUN NN  Case=Acc,Nom|Number=Sing 4 nsubj:pass 4:nsubj:pass|6:obj _
    3 was    be     AUX  VBD _                       4 aux:pass   _ _
    4 heard  hear   VERB VBN _                       0 root       _ _
    5 of     of     ADP  IN  _                       6 case       _ _
    6 theft  theft  NOUN NN  _                       2 nmod       _ _
    """
)


def found(pattern, sentence):
    nodes = [match.node for match in treeconv.search(pattern, sentence)]
    return " ".join(
        getattr(node, "form", None) or node.word or node.label or "ROOT" for node in nodes
    )


@pytest.mark.parametrize(
    ("pattern", "expected"),
    [
        ("NP", "NP NP"),
        ("@NP", "NP-SBJ-1 NP NP"),
        ("/-SBJ/|IN", "NP-SBJ-1 in"),
        ("/^np-/i", "NP-SBJ-1"),
        ("@NP < PRP$", "NP-SBJ-1"),
        ("PRP$|CD $+ NN", "his 3.5"),
        ("VBD$ VP", "was"),
        ("NP <-NONE-", "NP"),
        ("CD < 3.5", "3.5"),
        ('-LRB- < -LRB- < "("', "("),
        ("S < . <- (. < .)", "S"),
        ("_ROOT_", "S"),
        ("!@NP|VP > VP !< __", ""),
        ("VP < VBD | < PP-LOC-TMP", "VP VP"),
        ("VP [< VBD | < VBN] !< NP", "VP"),
        ("VP (< VBD | < VBN) & !< NP", "VP"),
        ("(NP < CD) | (VP < VBD)", "VP NP"),
        ("S < (PP | VP)", "S"),
        ("VP <... { VBN ; NP ; @PP < IN }", "VP"),
        ("VP <... { VBN ; NP }", ""),
        ("S <+(VP) VBN", "S"),
        ("S <+(!VP) VBN", ""),
        ("VBN >+(VP) S", "seen"),
        ("VBD .+(VBN|NP) IN", "was"),
        ("IN ,+(NP) VBN", "in"),
        ("@NP <<<1 his <<<-1 dog <<< dog", "NP-SBJ-1"),
        ("VP <= VBN|VP <2 NP", "VP"),
        ("__ <<# was", "S VP was"),
        ("__ ># S|VP", "VP was seen"),
        ("@NP <# NN", "NP-SBJ-1 NP"),
        ("park >># @PP", ""),
        ("NN=a : (NN !== =a < park)", "dog"),
        ("__=a < ~a", "VP ( ."),
        ("/-(\\d+)$/#1%i : (-NONE- < /-(\\d+)$/#1%i)", "NP-SBJ-1 *-1"),
        ("{function=TMP}", "PP-LOC-TMP"),
        ("@NP{!function, words>0}", "NP"),
        ("__{kind=empty}", "*-1"),
        ("{index}", "NP-SBJ-1"),
    ],
)
def test_on_brackets(pattern, expected):
    assert found(pattern, TREE) == expected


@pytest.mark.parametrize(
    ("pattern", "expected"),
    [
        ("VP", "VP-OC"),
        ("VP-OC", "VP-OC"),
        ("/-HD$/", "geredet wird"),
        ("/D$/", ""),
        ("VROOT < S", "ROOT"),
        ("{gaps}", "VP-OC"),
        ("{gaps>1}", ""),
        ("{function=SB|MO}", "Darüber viel"),
        ("S < {lemma=werden, morph=/Sg/}", "S"),
        ("VP .. VAFIN | ,, VAFIN", ""),
        ("PROAV . VAFIN", "Darüber"),
        ("S <<- VVPP <<, PROAV <- PIS", "S"),
        ("VP <^ PIS", "VP-OC"),
        ("__ >^:OA VP", "viel"),
        ("__ >^:SB VP", ""),
        ("S <<# wird < (VP <# VVPP)", "S"),
    ],
)
def test_on_a_discontinuous_tree_and_its_encoding(pattern, expected):
    assert found(pattern, GAPPED) == found(pattern, treeconv.encode(GAPPED)) == expected


@pytest.mark.parametrize(
    ("pattern", "expected"),
    [
        ("NOUN", "case theft"),
        ("/^VB/", "was heard"),
        ("VERB < (@nsubj < DT)", "heard"),
        ("nsubj:pass", "case"),
        ("theft > NN", "theft"),
        ("case", "of"),
        ("{word=case}", "case"),
        ("{Case=Nom, Number!=Plur}", "case"),
        ("{upos=NOUN, function=/^nm/}", "theft"),
        ("{gaps=1}", "case"),
        ("AUX , NOUN . VERB $- NOUN", "was"),
        ("VERB << ADP <<, DET <<- theft", "heard"),
        ("__ ># ADP", "theft"),
        ("__ <^:obj NOUN", "theft"),
        ("_ROOT_", "heard"),
    ],
)
def test_on_dependencies(pattern, expected):
    assert found(pattern, ARCS) == expected


def test_named_nodes():
    first, second = treeconv.search("VP < /^VB/=verb ?< @PP=place", TREE)
    assert ([*first.named], first.sentence is TREE) == (["verb"], True)
    assert (second.named["verb"].word, second.named["place"].text) == ("seen", "in ( 3.5 park")
    (match,) = treeconv.search("S [< (VP=x < NN) | < @NP=x]", TREE)
    assert match.named["x"].label == "NP-SBJ-1"


def test_the_loop_may_edit():
    tree = TREE.copy()
    for match in treeconv.search("@PP|NP > VP|PP-LOC-TMP", tree):
        match.node.delete()
    assert tree.words == ["his", "dog", "was", "seen", "."]


@pytest.mark.parametrize(
    ("marked", "cause"),
    [
        ("→", "expected a node"),
        ("NP < →", "expected a node"),
        ("NP < →< VP", "expected a node"),
        ("NP →VP", "expected a relation"),
        ("S < →(NP < DT", "never closed"),
        ("S < NP→)", "nothing is open"),
        ("S →[< NP", "never closed"),
        ("NP < →/^N", "never closed"),
        ("/a→(b/", "regular expression"),
        ("/→\\p{Nothing}/", "regular expression"),
        ("S < NP →| VP", "without spaces"),
        ("NP=→2", "needs quotes"),
        ("S < =→x", "no node before this one is named x"),
        ("S !< NP=→x", "cannot have a name"),
        ("S=x < NP=→x", "an earlier node has this name"),
        ("S →<0 NP", "count from 1"),
        ("NP{→colour=red}", "expected one of"),
        ("NP{gaps>→x}", "expected a number"),
        ("NP→{gaps", "never closed"),
        ("/a/→#1%x", "no group 1"),
        ("NP < Mr.→", "needs quotes"),
    ],
)
def test_a_bad_pattern_is_pointed_at(cli, marked, cause):
    pattern, place = marked.replace("→", ""), marked.index("→")
    result = cli("search", pattern, FIXTURES / "english.mrg")
    first, *rest = result.err.splitlines()
    assert (result.code, result.out, rest) == (2, "", [f"  {pattern}", f"  {' ' * place}^"])
    assert f"at character {place + 1}: " in first
    assert cause in first


@pytest.mark.parametrize(
    "pattern", ["(" * 999 + "A" + ")" * 999, "A" + " !" * 999 + "< B", "A" + " < B" * 999]
)
def test_a_huge_pattern_is_refused(pattern):
    with pytest.raises(TreeconvError, match=r"too (long|deeply)"):
        treeconv.search(pattern, TREE)


PARTS = 'NP VP __ @ ! ? | & : ( ) [ ] { } ; < > << $ + - . , # ^ = =a ~a /N/ /(.)/#1%x gaps 1 ... "'


@pytest.mark.sanitize
@given(
    st.lists(st.lists(st.sampled_from([*PARTS.split(), " "]), max_size=6), min_size=20, max_size=20)
)
def test_any_text_is_a_pattern_or_refused(patterns):
    for parts in patterns:
        try:
            matches = [*treeconv.search("NP " + "".join(parts), [TREE, GAPPED, ARCS])]
        except TreeconvError as error:
            assert "the pattern is wrong at character" in str(error)
        else:
            assert all(match.node.tree is match.sentence for match in matches)


def test_deep_and_wide_trees_take_no_exponential_time():
    deep = Tree("(A " * 3000 + "(N a)" + ")" * 3000)
    wide = Tree("(A " + "(N a) " * 1500 + ")")
    assert found("A << (A << (A << (A << (A << (A << B)))))", deep) == ""
    assert found("N .. (N=x .. (N .. (N $ (N .. B))))", wide) == ""


@pytest.mark.parametrize(
    ("pattern", "word"),
    [("N=a .. (N=b .. (N=c .. (N=d .. (=a | =b | =c | =d))))", "a"), ("/^(a+)+$/", "a" * 99 + "b")],
    ids=["names", "expression"],
)
def test_ctrl_c_ends_a_pattern_that_would_run_for_years(tmp_path, pattern, word):
    (tmp_path / "t.mrg").write_text("(A " + f"(N {word}) " * 900 + ")")
    command = [*COMMAND, "search", pattern, tmp_path / "t.mrg", "--count"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, preexec_fn=heed_ctrl_c) as process:
        time.sleep(1.5)
        process.send_signal(signal.SIGINT)
        try:
            assert (process.wait(20), process.stderr.read()) == (130, b"")
        finally:
            process.kill()


def test_the_kinds_of_output(cli):
    path = DIALECTS / "historical.psd"
    assert cli("search", "@WNP", path).out == f"{path}\tTALE,.2\t(WNP-1 0)\n"
    path, pattern = FIXTURES / "english.mrg", "@PP < (IN=word $+ NP)"
    count = int(cli("search", pattern, path, "--count").out)
    assert count == len(cli("search", pattern, path).out.splitlines()) > 50
    flags = "--node", "word", "--show", "words", "--frequencies"
    table = [line.split("\t") for line in cli("search", pattern, path, *flags).out.splitlines()]
    assert sum(int(times) for times, _ in table) == count
    assert table == sorted(table, key=lambda row: -int(row[0]))
    rows = cli_json(cli("search", pattern, path, *flags, "--json"))
    assert rows[0] == {"count": int(table[0][0]), "nodes": table[0][1:]}
    first = cli_json(cli("search", pattern, path, "--show", "rule", "--json"))[0]
    assert first == {"file": str(path), "sentence": "1", "nodes": ["PP -> IN NP"]}
    assert cli("search", "X", path, "--json").out == "[]\n"
    assert "has no node other" in cli("search", pattern, path, "--node", "other").err


@pytest.mark.parametrize("name", ["german.export", "german.xml", "english.conllu"])
def test_whole_sentences_are_a_treebank(cli, name):
    path = FIXTURES / name
    expected = [*dict.fromkeys(m.sentence.id for m in treeconv.search("PP|ADP", path))]
    assert [
        sentence.id for sentence in parse(cli("search", "PP|ADP", path, "--sentences").out)
    ] == expected
    assert 0 < len(expected) < 300


def test_each_format_gives_the_same_count(cli):
    pattern, counts = "@VP{gaps} << (@NP <# NN) $ VAFIN|VMFIN", set()
    for format in ("export", "tiger", "alpino", "discbracket", "conllu"):
        text = cli("convert", FIXTURES / "german.export", "--to", format).out
        counts.add(int(cli("search", pattern, "-", "--count", stdin=text).out))
    assert len(counts) == 1
    assert counts.pop() > 10


def test_words_stay_text(cli):
    text = "1\ta-U+0009-b\x1b[2J\t_\tX\t_\t_\t0\troot\t_\t_\n"
    assert cli("search", "X", "-", stdin=text).out == "<stdin>\t1\ta-U+0009-b\\x1b[2J\n"


@pytest.mark.parametrize(
    ("pattern", "count"),
    [
        ("DT < /^(?i)the$/", 2),
        ("DT < /^(?i:T)he$|^a(?i)N$/", 2),
        ("DT < /^T(?i)HE$/", 1),
        (r"/^\p{Lu}\p{Ll}+\z/", 2),
        (r"/^\p{Punct}+$/", 1),
        (r"/\Qa+b\E/", 1),
        ("/^[a-z&&[^t]]+$/", 1),
        (r"/^(?<first>.)\k<first>$/", 2),
        ("S <+/^VP/ NP", 1),
        ("S <+!/^VP/ V", 0),
        ("S <+[VP] V", 1),
        ("-NONE-", 1),
        ("NP : VP < V", 0),
        ("NP : (VP < V)", 3),
        ("NP : VP < DT", 2),
    ],
)
def test_as_in_tregex(cli, pattern, count):
    tree = "(S (NP (DT The) (NN Éwe)) (VP (V saw) (NP (DT the) (NN a+b)) (NP (-NONE- *))))"
    assert cli("search", pattern, "-", "--count", stdin=tree).out == f"{count}\n"


def test_flags_that_exclude_each_other_are_an_error(cli):
    result = cli("search", "/(?a)(?u)x/", FIXTURES / "english.mrg")
    assert (result.code, "not a regular expression" in result.err) == (2, True)


def test_fields_that_a_dialect_joins_or_that_misc_holds():
    def count(pattern, treebank):
        return len([*treeconv.search(pattern, treebank)])

    historical = DIALECTS / "historical.psd"
    assert (count("{function=SBJ}", historical), count("{category=WNP,index}", historical)) == (
        2,
        1,
    )
    assert count("{lemma=sofa}", historical) == 1
    assert count("{SpaceAfter=No}", DIALECTS / "rich.conllu") == 1


def test_rows_survive_a_spreadsheet(cli):
    words = ['"', "=1+1", "-2+3", "@a", "-2", "--", "'s", "'=x", 'a"b']
    tree = f"(S {' '.join(f'(X {word})' for word in words)})"
    out = cli("search", "X", "-", "--show", "words", stdin=tree).out
    cells = [row[2] for row in csv.reader(out.splitlines(), delimiter="\t")]
    assert cells == ['"', "'=1+1", "'-2+3", "'@a", "-2", "--", "'s", "''=x", 'a"b']


def test_a_search_sees_the_heads_of_a_models_output_and_leaves_them():
    model = treeconv.load(FIXTURES / "version3/to-trees.model.gz")
    source = treeconv.DependencyTree(["Hej", "då"], ["IN", "AB"], [0, 1], ["ROOT", "XT"])
    tree = model.convert(source, notes=treeconv.Notes())
    phrase = tree.copy().root.children[0]
    (match,) = treeconv.search(f"{phrase.label} <# __=head", tree)
    assert match.named["head"].words == phrase.head_child.words
    assert tree.copy().root.head.word == phrase.head.word
