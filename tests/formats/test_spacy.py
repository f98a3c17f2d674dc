"""Sentences as spaCy's documents, and a model as a component of its pipeline."""

import pytest
from helpers import FIXTURES, is_valid_ud, text_of

import treeconv
from treeconv import Notes, Tree

spacy = pytest.importorskip("spacy")
TEXT = '  M. Buvo movote du bibal.\n\nLes natuux  volotent "des éfoliux". '


@pytest.fixture(scope="module")
def parses(prose_model):
    return [*treeconv.load(prose_model).parse_text(TEXT)]


@pytest.mark.parametrize("text", [TEXT, None])
def test_dependencies_go_there_and_back(parses, text):
    doc = treeconv.to_spacy(parses, text=text)
    assert doc.text == (text or " ".join(TEXT.split()))
    words = [token for token in doc if not token.is_space]
    assert [(t.text, t.norm_, t.pos_, t.dep_, t.head.text) for t in words[2:5]] == [
        ("movote", "movote", "VERB", "ROOT", "movote"),
        ("d", "de", "ADP", "case", "bibal"),
        ("u", "le", "DET", "det", "bibal"),
    ]
    assert [span.text.split()[0] for span in doc.sents] == ["M.", "Les"]
    returned = treeconv.from_spacy(spacy.tokens.Doc(doc.vocab).from_bytes(doc.to_bytes()))
    assert [s.rows for s in returned] == [s.rows for s in parses]
    assert doc.text[slice(*returned[1].offsets[1])] == "natuux"
    assert is_valid_ud(text_of(returned, "conllu"))


def test_phrases_are_spans():
    trees = [Tree("(S (NP-SBJ (DT the) (NN dog)) (VP (VBD slept)))"), Tree("(X (Y (UH oh)))")]
    doc = treeconv.to_spacy(trees)
    assert [(span.label_, span.text) for span in doc.spans["phrases"]][:3] == [
        *(("S", "the dog slept"), ("NP-SBJ", "the dog"), ("VP", "slept"))
    ]
    assert [str(tree.root.children[0].subtree()) for tree in treeconv.from_spacy(doc)] == [
        str(tree.root.children[0].subtree()) for tree in trees
    ]
    treeconv.to_spacy(FIXTURES / "german.export", notes=(notes := Notes()))
    assert notes.counts["discontinuous phrases dropped, which a spaCy Doc cannot hold"] > 0


def test_what_does_not_fit_is_said(parses):
    doc = treeconv.to_spacy(parses, text="short", notes=(notes := Notes()))
    assert (doc.text[:7], len(notes.notices)) == ("M. Buvo", 1)
    with pytest.raises(treeconv.UsageError, match="expected a spaCy Doc"):
        treeconv.from_spacy("text")


@pytest.mark.parametrize("retokenize", [False, True])
def test_the_component_annotates_and_is_saved_with_its_pipeline(
    prose_model, parses, tmp_path, retokenize
):
    (path := tmp_path / "model").write_bytes(prose_model.read_bytes())
    nlp = spacy.blank("xx")
    nlp.add_pipe("treeconv", config={"model": str(path), "retokenize": retokenize})
    nlp.to_disk(tmp_path / "saved")
    path.unlink()
    pairs = [*spacy.load(tmp_path / "saved").pipe([(TEXT, 1), ("", 2), (" ", 3)], as_tuples=True)]
    assert [(doc.text, context) for doc, context in pairs] == [(TEXT, 1), ("", 2), (" ", 3)]
    doc = pairs[0][0]
    assert [(s.root.text, s.root.lemma_) for s in doc.sents] == [
        *(("movote", "movoter"), ("volotent", "voloter"))
    ]
    if retokenize:
        assert [s.rows for s in treeconv.from_spacy(doc)] == [s.rows for s in parses]
    else:
        assert [token.text for token in doc] == [token.text for token in nlp.make_doc(TEXT)]


def test_spacys_check_for_a_trainable_component_loads_no_model(tmp_path):
    component = spacy.blank("xx").add_pipe("treeconv", config={"model": str(tmp_path / "gone")})
    assert not hasattr(component, "model")
    with pytest.raises(treeconv.TreeconvError, match="gone"):
        component.to_bytes()


def test_the_component_keeps_the_sentences_that_it_is_given(models):
    nlp = spacy.blank("xx")
    nlp.add_pipe("sentencizer", config={"punct_chars": ["saw"]})
    nlp.add_pipe("treeconv", config={"model": str(models["english.mrg"])})
    doc = nlp("she saw the river .")
    assert [span.text for span in doc.sents] == ["she saw", "the river ."]
    assert "the river" in [span.text for span in doc.spans["phrases"]]
