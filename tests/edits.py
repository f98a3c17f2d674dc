"""Random edits, as a program would make them. One that is refused must have changed nothing."""

import warnings
from contextlib import contextmanager

from treeconv import Notes, TreeconvError

WORDS = ["new", "a b", "(", "a|b", "é", "#500", "%%", "<&>", "--", "a\tb", "\ufffe", "1=x", "_"]
TRACES = ["*", "0", "*pro*", "*T*-1"]
LABELS = ["NEW", "NP-SBJ", "VP-1", "A-B-C=2", "$(", "a b", "ID", "META", "ROOT", "X;Y", "-NONE-"]
SUBTREES = ["(NP (DT a) (NN b))", "(NP (-NONE- *))", "(JJ c)"]
RELATIONS = ["nmod", "obl", "nsubj:pass", "conj"]
NEW_WORD = "1\tnew\tnew\tADJ\t_\t_\t0\troot\t_\t_"


@contextmanager
def whole_or_not_at_all(sentence):
    before = sentence.copy()
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield
    except TreeconvError:
        assert sentence == before


def edit_tree(tree, rng, values=True):
    node, other = rng.choice(tree.nodes), rng.choice(tree.nodes)
    sisters = node.parent.children if node.parent else []
    leaves = tree.leaves or [node]
    word, new = rng.choice(leaves), rng.choice([other, *SUBTREES])
    edits = [
        lambda: node.delete(notes=Notes()),
        lambda: node.splice_out(notes=Notes()),
        lambda: node.reattach(other),
        lambda: tree.insert_phrase("NEW", rng.sample(sisters, rng.randint(0, len(sisters)))),
        lambda: node.insert(rng.randint(-2, 2), new, notes=Notes()),
        lambda: rng.choice([node.insert_before, node.insert_after, node.replace])(new),
        lambda: node.move_to(other, rng.randint(-2, 2)),
        lambda: rng.choice([node.move_before, node.move_after])(other),
        lambda: word.split("one", "two"),
        lambda: word.join(leaves[(leaves.index(word) + 1) % len(leaves)]),
        lambda: tree.reorder(rng.sample(leaves, len(leaves))) if tree._traits.holds_gaps else None,
        lambda: values and node.coindex(other),
        lambda: other.kind == "phrase" and other.parent and node.add_secondary("SB", other),
        lambda: [node.remove_secondary(*edge) for edge in node.secondary],
    ]
    assignments = [
        lambda: setattr(node, "word", rng.choice(WORDS + TRACES)),
        lambda: setattr(node, "label", rng.choice(LABELS)),
        lambda: setattr(node, "category", rng.choice(LABELS)),
        lambda: setattr(node, "function", rng.choice(["", "HD", "A-B"])),
        lambda: setattr(node, rng.choice(["lemma", "morph"]), rng.choice(["", *WORDS])),
        lambda: setattr(node, "index", rng.choice(["", "-1", "-9"])),
    ]
    with whole_or_not_at_all(tree):
        rng.choice(edits + assignments * values)()


def edit_dependencies(sentence, rng):
    """The new values are valid in UD, and the root stays the one root."""
    word, other = rng.choice(sentence.nodes), rng.choice(sentence.nodes)
    following = sentence.nodes[word.number % len(sentence)]
    edits = [
        lambda: word.delete(notes=Notes()),
        lambda: word.splice_out(notes=Notes()),
        lambda: word.head and setattr(word, "head", other),
        lambda: word.head and setattr(word, "label", rng.choice(RELATIONS)),
        lambda: setattr(word, rng.choice(["form", "lemma"]), rng.choice(["new", "é", "#", "a|b"])),
        lambda: word.features.update(Case="Nom"),
        lambda: rng.choice([word.insert_before, word.insert_after, word.replace])(NEW_WORD),
        lambda: word.insert_after(other, label="conj"),
        lambda: word.replace(other),
        lambda: rng.choice([word.move_before, word.move_after])(other),
        lambda: word.split("one", "two", as_token=rng.random() < 0.5),
        lambda: word.join(following, "both"),
        lambda: sentence.add_multiword_token("token", [word, following]),
        lambda: sentence.remove_multiword_token(word),
        lambda: word.deps and word.add_secondary("nsubj", other),
        lambda: [word.remove_secondary(*arc) for arc in word.secondary[:1]],
        lambda: word.deps and sentence.insert_empty_node(word, "gap", other, "conj"),
        lambda: sentence.remove_empty_node(f"{word.number}.1"),
    ]
    with whole_or_not_at_all(sentence):
        rng.choice(edits)()


def facts(tree):
    """All that an edit could change, but for ids."""
    place = {node: i for i, node in enumerate(tree.nodes)}
    return [
        (
            *(node.kind, node.label if node.parent else "", node.word),
            *(node._stored("lemma"), node.morph),
            *(place.get(node.parent), node.positions),
            sorted((function, place[parent]) for function, parent in node.secondary),
        )
        for node in tree.nodes
    ]
