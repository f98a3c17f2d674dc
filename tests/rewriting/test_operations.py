"""What each operation of a script does. The expected trees follow Tsurgeon's documentation."""

import random

import pytest
from edits import facts
from helpers import DIALECTS, FIXTURES, SHARED, is_valid_ud, needs_shared, parse, text_of

import treeconv
from treeconv import DependencyTree, InputError, Notes, SentenceError, Tree

TREE = "(S (NP-SBJ (DT the) (NN dog)) (VP (VBD saw) (NP (PRP it))))"
EXPORT = """#BOS 7
Das\t--\tPDS\t--\tOA\t500
hat\thaben\tVAFIN\t--\tHD\t501
er\t--\tPPER\t--\tSB\t501\tSB\t500
gesagt\t--\tVVPP\t--\tHD\t500
#500\t--\tVP\t--\tOC\t501
#501\t--\tS\t--\t--\t0
#EOS 7
"""
UD = DependencyTree.fromstring("""
    # text = Dogs chase big cats.
    1 Dogs dog NOUN NNS Number=Plur 2 nsubj _ _
    2 chase chase VERB VBP _ 0 root _ _
    3 big big ADJ JJ _ 4 amod _ _
    4 cats cat NOUN NNS _ 2 obj _ SpaceAfter=No
    5 . . PUNCT . _ 2 punct _ _
""")


def rewritten(sentence, pattern, *operations, notes=None):
    script = "\n".join([pattern, "", *operations])
    (new,) = treeconv.rewrite(script, sentence, notes=notes or Notes()).treebank
    return new


@pytest.mark.parametrize(
    ("pattern", "operations", "old", "new"),
    [
        ("PRP=n", "relabel n NN", "PRP", "NN"),
        ("dog=n", "relabel n |big \\| dog|", "dog", "big | dog"),
        ("dog=n", r"relabel n /a\/b/", "dog", "a/b"),
        ("dog=n", "relabel n -LRB-", "dog", "-LRB-"),
        ("NP-SBJ=n", "relabel n NP-1-SBJ=2", "NP-SBJ", "NP-1-SBJ=2"),
        ("NP-SBJ=n", r"relabel n /(\w+)-(?<f>\w+)/${f}\$$11/", "NP-SBJ", "SBJ$NP1"),
        ("VP=n <, (/^V(.)/#1\\%x=v < __=w)", "relabel n /$/_%{x}={v}={w}/", "VP", "VP_BVBDsaw"),
        ("PRP=n", "relabel n -NONE-", "PRP", "-NONE-"),
        ("DT=a $ NN=b", "delete a", "(DT the) ", ""),
        ("PRP=n", "delete n", "(NP (PRP it))", "(NP)"),
        ("it=n", "delete n", "(PRP it)", "(PRP)"),
        ("it=n", "prune n", " (NP (PRP it))", ""),
        ("NP=a < PRP=b", "prune a b", " (NP (PRP it))", ""),
        ("NP=n", "excise n n", "(NP (PRP it))", "(PRP it)"),
        ("VP=a < NP=b", "excise a b", "(VP (VBD saw) (NP (PRP it)))", "(PRP it)"),
        ("PRP=n", "excise n n", "(NP (PRP it))", "(NP it)"),
        ("NN=n !$ JJ", "insert (JJ old) $+ n", "(NN", "(JJ old) (NN"),
        ("NP-SBJ=n !< JJ", "insert (JJ old) >2 n", "(NN", "(JJ old) (NN"),
        ("NP-SBJ=n !< JJ", "insert (JJ old) >-2 n", "(NN", "(JJ old) (NN"),
        ("NP=n !< DT : DT=d", "insert d >0 n", "(PRP", "(DT the) (PRP"),
        (
            "NP=n !< X",
            "insert (Y=y a\\=b=w) >1 n\nrelabel y X\nrelabel w /=/+/",
            "(PRP",
            "(X a+b) (PRP",
        ),
        ("NP-SBJ=p <, DT=n", "move n >2 p", "(DT the) (NN dog)", "(NN dog) (DT the)"),
        ("NP=p <: PRP=n", "moveprune n $- p", "(NP (PRP it))", "(PRP it)"),
        ("DT=d $+ NN=n", "delete d\ninsert d $- n", "(DT the) (NN dog)", "(NN dog) (DT the)"),
        ("PRP=n", "replace n (DT a) (NN cat)", "(PRP it)", "(DT a) (NN cat)"),
        ("it=w : dog=other", "replace w other", "it", "dog"),
        ("it=w", "replace w (her)", "it", "her"),
        ("it=w", "createSubtree X w\nrelabel w her", "(PRP it)", "(PRP (X her))"),
        (
            "NP-SBJ < DT=a < NN=b",
            "createSubtree (X (Y@)) b a",
            "(DT the) (NN dog)",
            "(X (Y (DT the) (NN dog)))",
        ),
        ("NP=n", "adjoin (A (B b) C=c@ (D d)) n", "(NP (PRP it))", "(A (B b) (C (PRP it)) (D d))"),
        ("NP=n < PRP", "adjoinH (A (B b) (C@)) n", "(NP (PRP it))", "(NP (B b) (C (PRP it)))"),
        ("NP=n > VP", "adjoinF (A @ (B b)) n", "(NP (PRP it))", "(A (NP (PRP it)) (B b))"),
        ("NP=a < PRP=b", "coindex a b", "(NP (PRP it))", "(NP-1 (PRP-1 it))"),
        ("NP=n ?< DT=d", "if not exists d relabel n X\nif exists d delete n", "(NP ", "(X "),
        ("NP=n < PRP=p", "if exists p [relabel n X] [relabel p Y]", "(NP (PRP", "(X (Y"),
        ("NP=n < PRP=p", "[relabel n /X/] [relabel p /P/Q/]", "(NP (PRP", "(X (QRQ"),
        ("S=s", "relabel s Q  % a comment", "(S", "(Q"),
        ("NP=n\n  > VP", "set n function OBJ", "(NP ", "(NP-OBJ "),
    ],
)
def test_an_operation_on_brackets(pattern, operations, old, new):
    tree = rewritten(Tree(TREE), pattern, operations)
    assert text_of(tree, "penn") == TREE.replace(old, new, 1) + "\n"


@pytest.mark.parametrize(
    ("old", "pattern", "operation", "new"),
    [
        ("(ROOT (S (A a)))", "ROOT=r", "relabel r TOP", "(TOP (S (A a)))"),
        ("(ROOT (S (A a)))", "ROOT=r", "relabel r X", "(X (S (A a)))"),
        ("(ROOT (S (A a)))", "ROOT=r", "excise r r", "(S (A a))"),
        ("(ROOT (S (A a)))", "ROOT=r < S", "replace r (TOP (B b))", "(TOP (B b))"),
        ("( (S (A a)) )", "/^$/=r", "relabel r ROOT", "(ROOT (S (A a)))"),
        ("(S (A a))", "S=s !> __", "adjoinF (ROOT @) s", "(ROOT (S (A a)))"),
        ("(S (A-2 a) (B IL-4))", "B=b $ __=a", "coindex b", "(S (A-2 a) (B-5 IL-4))"),
        ("(S (A-1=2 (A a)) (B b))", "B=b", "coindex b", "(S (A-1=2 (A a)) (B-3 b))"),
    ],
)
def test_the_root_and_indices(old, pattern, operation, new):
    tree = rewritten(Tree(old), pattern, operation)
    assert (str(tree), tree) == (new, Tree(new))


def test_what_a_script_leaves_dangling_is_counted():
    tree = Tree("(S (NP-1 (N a)) (VP (NP (-NONE- *-1))))")
    assert str(rewritten(tree, "-NONE-=n", "delete n", notes=(notes := Notes()))).count("-1") == 1
    assert notes.counts == {
        "indices left without an antecedent or a trace": 1,
        "phrases left without children": 1,
    }


def test_the_historical_dialect_stays_understood():
    tree = Tree("( (IP (N hest-hestur) (V kom-koma)) (ID a.1))")
    tree = rewritten(
        tree, "IP=ip !< NP-SBJ $ (ID < __=id)", "insert (NP-SBJ *) >1 ip", "relabel id b"
    )
    assert (tree.words, tree.id) == (["hest-hestur", "kom-koma"], "b")


@pytest.mark.parametrize(
    ("pattern", "operation", "expected"),
    [
        (
            "VP=n",
            "relabel n XP",
            "(S (XP-OC (PDS 0=Das) (VVPP 3=gesagt)) (VAFIN 1=hat) (PPER 2=er))",
        ),
        (
            "VP-OC=n",
            "relabel n /-OC//",
            "(S (VP (PDS 0=Das) (VVPP 3=gesagt)) (VAFIN 1=hat) (PPER 2=er))",
        ),
        ("VP=n", "excise n n", "(S (PDS Das) (VAFIN hat) (PPER er) (VVPP gesagt))"),
        (
            "S=s < (VP < PDS=n)",
            "attach n s",
            "(S (PDS Das) (VAFIN hat) (PPER er) (VP-OC (VVPP gesagt)))",
        ),
        (
            "S=s <, VP=n",
            "move n >-1 s",
            "(S (VAFIN hat) (PPER er) (VP-OC (PDS Das) (VVPP gesagt)))",
        ),
        (
            "VP=n > S",
            "adjoin (CVP VP-CJ@) n",
            "(S (CVP-OC (VP-CJ (PDS 0=Das) (VVPP 3=gesagt))) (VAFIN 1=hat) (PPER 2=er))",
        ),
    ],
)
def test_an_operation_on_a_discontinuous_tree(pattern, operation, expected):
    tree = rewritten(parse(EXPORT)[0], pattern, operation)
    assert str(tree.root.children[0]) == expected
    assert facts(parse(text_of(tree, "export"))[0]) == facts(tree)


def test_fields_and_secondary_edges():
    (tree,) = parse(EXPORT)
    tree = rewritten(tree, "{lemma=haben}=n", "set n lemma ={n.word}", "set n Tense Pres")
    assert (tree.leaves[1].lemma, tree.leaves[1].morph) == ("hat", "Tense=Pres")
    tree = rewritten(tree, "PPER=n >^ VP=vp > S=s", "removeSecondary n vp", "addSecondary n s EP")
    assert [(name, node.category) for name, node in tree.leaves[2].secondary] == [("EP", "S")]


def shown(sentence):
    return " ".join(
        f"{w.form}/{w.label}/{w.head.form if w.head else ''}" for w in sentence.nodes[:-1]
    )


@pytest.mark.parametrize(
    ("pattern", "operation", "old", "new"),
    [
        ("obj=n", "relabel n obl:arg", "obj", "obl:arg"),
        ("nsubj=n", "relabel n /subj/mod/", "nsubj", "nmod"),
        ("obj=n", "delete n", " big/amod/cats cats/obj/chase", ""),
        ("obj=n", "excise n n", "cats cats/obj/chase", "chase"),
        ("obj=n !< det", "insert (det (DET the)) >1 n", "big/", "the/det/cats big/"),
        (
            "obj=n !$ ADV",
            "insert (ADV=new often) $- n\nrelabel new advmod",
            "obj/chase",
            "obj/chase often/advmod/chase",
        ),
        ("obj=n < big", "replace n (PRON them)", "big/amod/cats cats/", "them/"),
        (
            "obj=n < (amod=a . =n)",
            "move a >-1 n",
            "big/amod/cats cats/obj/chase",
            "cats/obj/chase big/amod/cats",
        ),
        ("VERB=v < (obj < amod=n)", "attach n v xcomp", "amod/cats", "xcomp/chase"),
        (
            "obj=n < amod=a",
            "attach n a nmod",
            "amod/cats cats/obj/chase",
            "obj/chase cats/nmod/big",
        ),
    ],
)
def test_an_operation_on_dependencies(pattern, operation, old, new):
    sentence = rewritten(UD, pattern, operation)
    assert shown(sentence) == shown(UD).replace(old, new)
    assert sentence.comments[0].rstrip(" .") == f"# text = {' '.join(sentence.words[:-1])}"


def test_the_columns_of_dependencies():
    operations = (
        "relabel n PROPN",
        "set n Case Nom",
        "set n Number ||",
        "set n misc.Gloss /^$/={n.lemma}/",
    )
    sentence = rewritten(UD, "NOUN=n", *operations)
    assert (
        "\t".join(sentence.rows[0]) == "1\tDogs\tdog\tPROPN\tNNS\tCase=Nom\t2\tnsubj\t_\tGloss=dog"
    )
    assert sentence.nodes[3].misc == "Gloss=cat|SpaceAfter=No"
    sentence = rewritten(UD, "nsubj=n !>^ __ : obj=o", "addSecondary n o nmod")
    assert [word.deps for word in sentence.nodes[:2]] == ["2:nsubj|4:nmod", "0:root"]
    sentence.id = "a"
    assert is_valid_ud(text_of(sentence, "conllu"))
    assert rewritten(sentence, "__=n >^ __=o", "removeSecondary n o").nodes[0].deps == "2:nsubj"


@pytest.mark.parametrize(
    ("sentence", "pattern", "operation", "cause"),
    [
        (TREE, "NP=n ?< DT=d", "delete d", "has no node d; begin with: if exists d"),
        (TREE, "S=s", "insert (X y) $+ s", "can have no sister"),
        (TREE, "S=s", "excise s s", "would not leave one tree"),
        (TREE, "NP=n", "insert (X y) >3 n", "too few children"),
        (TREE, "VP=v < NP=n", "move v >1 n", "beneath itself"),
        (TREE, "DT=a : PRP=b", "createSubtree X a b", "not sisters"),
        (TREE, "DT=a : PRP=b", "excise a b", "not beneath"),
        (TREE, "DT=n", "insert (X y) >1 n", "'the' would have no tag"),
        (TREE, "DT=n", "delete n\ninsert (X y) $+ n", "has removed the node n"),
        (TREE, "DT=n", "set n upos DET", "only dependency trees"),
        (UD, "obj=n", "createSubtree NP n", "is for phrase structure"),
        (UD, "root=n", "excise n n", "would leave 3 roots"),
    ],
)
def test_an_operation_that_cannot_be_done_names_its_line(sentence, pattern, operation, cause):
    with pytest.raises(SentenceError, match=f"as line [34] of the script asks: .*{cause}"):
        rewritten(Tree(sentence) if sentence is TREE else sentence, pattern, operation)


@pytest.mark.parametrize(
    ("pattern", "operation", "sign"),
    [
        ("NP=n", "relabel n NP", "nothing left to change"),
        ("NP-SBJ < (__=a $+ __=b)", "move a $- b", "undoes its own edits"),
        ("NP=n", "insert (DT a) >1 n", "after each thing that it adds"),
        ("NP=n", "adjoinF (X @) n", "after each thing that it adds"),
        ("@NP=n", "coindex n", "after each thing that it adds"),
        ("/^NP/=n", "relabel n /.+/$0$0/", "longer and longer"),
        ("VP=n", "insert n >1 n", "beyond all bounds"),
    ],
)
def test_a_rule_that_would_never_end_is_stopped(pattern, operation, sign):
    with pytest.raises(InputError, match=f"sentence 1: the rule on line 1 .* never end: .*{sign}"):
        rewritten(Tree(TREE), pattern, operation)


def test_a_long_rule_that_ends_is_not_stopped():
    tree = Tree(f"(S {'(B b) ' * 40}{'(A a) ' * 40})")
    assert rewritten(tree, "B=b $+ A=a", "move b $- a").words == ["a"] * 40 + ["b"] * 40
    assert len(rewritten(tree, "A|B=n", "replace n (X x) (Y y) (Z z)")) == 240


@pytest.mark.parametrize(
    ("script", "line", "cause"),
    [
        ("% only a comment\n", None, "has no rule"),
        ("NP=n <\n\ndelete n", 1, "the pattern is wrong"),
        ("NP=n\ndelete n\n", 2, "one blank line"),
        ("NP=n\n\ndelete n\n\nVP=n\n", 5, "operations must follow"),
        ("NP=n\n\ndelete n\n\nprune n\n\nVP\n", 5, "one blank line"),
        ("NP=n\n\ndelete n\nrename n X", 4, "unknown operation 'rename'"),
        ("NP=n\n\ndelete m", 3, "no node named m; its names are n"),
        ("NP=n\n\nrelabel n", 3, "write relabel NAME LABEL"),
        ("NP=n\n\nrelabel n A B", 3, "unexpected 'B'"),
        ("NP=n\n\nrelabel n /(/x/", 3, "not a regular expression"),
        ("NP=n\n\nrelabel n /a/$1/", 3, r"no group \$1"),
        ("NP=n\n\nrelabel n /a/%{x}/", 3, "no variable x"),
        ("NP=n\n\ninsert (A a >1 n", 3, "closing bracket"),
        ("NP=n\n\ninsert (A a b) >1 n", 3, "needs a tag"),
        ("NP=n\n\ninsert (A a) < n", 3, "expected a place"),
        ("NP=n\n\nadjoin (A (B b)) n", 3, "needs one foot"),
        ("NP=n\n\nset n colour red", 3, "'colour' is none of"),
        ("NP=n\n\n[delete n", 3, "expected the ]"),
    ],
)
def test_an_error_in_a_script_names_its_line(script, line, cause):
    with pytest.raises(InputError, match=cause) as error:
        treeconv.rewrite(script, "no such file")
    assert error.value.line == line


OPERATIONS = [
    *("delete a", "prune b", "excise a b", "excise b b", "relabel a X-Y", "replace a b"),
    *("insert b $+ a", "insert (X (Y z)) >-1 a", "move a $- b", "moveprune b >1 a", "attach a b"),
    *("replace b (X y) (Z z)", "createSubtree X a b", "adjoin (X (Y y) Z@) a", "set b lemma x"),
    *("adjoinH (X Y@) a", "adjoinF (X @ (Y y)) b", "addSecondary b a X", "removeSecondary b a"),
]


@pytest.mark.sanitize
@pytest.mark.parametrize(
    "path", [*sorted(DIALECTS.iterdir()), FIXTURES / "german.xml"], ids=lambda path: path.name
)
def test_any_script_gives_a_file_that_reads_back_or_a_clear_error(path):
    sentences, written = [*treeconv.read(path, notes=Notes())][:3], 0
    for rng in map(random.Random, range(60)):
        relation = rng.choice(["<", "<<", "$+", ">", ".", "<-"])
        second = rng.choice(["__=b", "(__=b < __)", "(__=b !< __)"])
        pattern = f"{{kind=word}}=w !: {{word=done}} : (__=a {relation} {second})"
        script = "\n".join([pattern, "", "set w word done", *rng.sample(OPERATIONS, 2)])
        try:
            new = treeconv.rewrite(script, sentences, notes=Notes()).treebank
            text = text_of(new, sentences[0].format, layout="keep")
        except InputError:
            continue
        read = parse(text, sentences[0].format, notes=Notes()) if new else []
        assert [tree.words for tree in read] == [tree.words for tree in new]
        written += 1
    assert written


@needs_shared
def test_the_output_is_that_of_tsurgeon(cli):
    folder = SHARED / "conformance/tsurgeon"
    scripts = sorted(folder.glob("*.tsurgeon"))
    assert len(scripts) == 19
    for script in scripts:
        expected = script.with_suffix(".out").read_text("utf-8")
        assert cli("rewrite", script, folder / "trees.mrg").out == expected
