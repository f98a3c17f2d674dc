"""Random trees, written as TIGER-XML without treeconv's help."""

from xml.sax.saxutils import quoteattr

from helpers import parse
from hypothesis import strategies as st

AWKWARD = [
    *("(", ")", "_", "#", "|", "=", "&", "<a>", '"', "a b", " a", "a  b", "#500", "#BOS", "#EOS"),
    *("%%", "%41", "-", "^", "/", ":", "~", "||", ".", "\u2028", "\x85", "\xa0", "a\tb", "a\nb"),
    *("0=x", "\\", "root", "é", "日本", "*", "0"),
]
words = st.sampled_from(["w", "x", ",", "--", *AWKWARD])
labels = st.sampled_from(["S", "NP", "VP", "$,", *AWKWARD])
functions = st.sampled_from(["--", "--", "HD", "SB", *AWKWARD])


@st.composite
def trees(draw, labels=labels, functions=functions, continuous=False):
    """Gaps, unary chains, several top nodes, empty elements and secondary edges."""
    size = draw(st.integers(1, 7))
    terminals = []
    for i in range(size):
        tag = draw(st.one_of(labels, labels, labels, st.just("-NONE-")))
        terminals.append(f"<t id='t{i}' word={quoteattr(draw(words))} pos={quoteattr(tag)}")
    free, phrases = [f"t{i}" for i in range(size)], []
    for number in range(500, 500 + draw(st.integers(0, 8))):
        start = draw(st.integers(0, len(free) - 1))
        if continuous:
            children = free[start : start + draw(st.integers(1, 3))]
        else:
            children = draw(st.lists(st.sampled_from(free), min_size=1, max_size=3, unique=True))
        edges = [f"<edge label={quoteattr(draw(functions))} idref='{c}'/>" for c in children]
        if phrases and draw(st.booleans()):
            edges.append(f"<secedge label={quoteattr(draw(functions))} idref='n500'/>")
        phrases.append(f"<nt id='n{number}' cat={quoteattr(draw(labels))}>{''.join(edges)}</nt>")
        free.insert(start, f"n{number}")
        free = [node for node in free if node not in children]
    closing = " lemma='--' morph='--'/>"
    return parse(
        f"<corpus><s id='1'><graph root='{free[0]}'>"
        f"<terminals>{closing.join(terminals)}{closing}</terminals>"
        f"<nonterminals>{''.join(phrases)}</nonterminals></graph></s></corpus>"
    )[0]
