"""Convert, parse and score treebanks. docs/api.md describes the names in `__all__`.

They are the whole public interface, and each is imported when it is first used.
"""

from importlib import import_module

__version__ = "1.0.0"

TYPE_CHECKING = False  # type checkers take this as true; importing `typing` would slow the start
if TYPE_CHECKING:
    from treeconv.checking.findings import Finding as Finding
    from treeconv.diffing.changes import Change as Change
    from treeconv.drawing import draw as draw
    from treeconv.drawing.error_report import report as report
    from treeconv.encoding.reshaping import attach_punctuation as attach_punctuation
    from treeconv.encoding.reshaping import binarize as binarize
    from treeconv.encoding.reshaping import plain as plain
    from treeconv.encoding.reshaping import strip as strip
    from treeconv.encoding.reshaping import unbinarize as unbinarize
    from treeconv.encoding.streams import decode as decode
    from treeconv.encoding.streams import encode as encode
    from treeconv.errors import AllSkippedError as AllSkippedError
    from treeconv.errors import InputError as InputError
    from treeconv.errors import ModelError as ModelError
    from treeconv.errors import SentenceError as SentenceError
    from treeconv.errors import SizeError as SizeError
    from treeconv.errors import TreeconvError as TreeconvError
    from treeconv.errors import UsageError as UsageError
    from treeconv.eval.agreement import agree as agree
    from treeconv.eval.evalb import evalb as evalb
    from treeconv.eval.interface import evaluate as evaluate
    from treeconv.eval.scores import Scores as Scores
    from treeconv.eval.significance import compare as compare
    from treeconv.formats.io.objects import from_conllu as from_conllu
    from treeconv.formats.io.objects import from_nltk as from_nltk
    from treeconv.formats.io.objects import to_conllu as to_conllu
    from treeconv.formats.io.objects import to_nltk as to_nltk
    from treeconv.formats.io.treebanks import read as read
    from treeconv.formats.spacy_docs.interface import from_spacy as from_spacy
    from treeconv.formats.spacy_docs.interface import to_spacy as to_spacy
    from treeconv.jobs.blending import blend as blend
    from treeconv.jobs.checking import check as check
    from treeconv.jobs.diffing import diff as diff
    from treeconv.jobs.files import convert as convert
    from treeconv.jobs.files import convert_files as convert_files
    from treeconv.jobs.files import parse_files as parse_files
    from treeconv.jobs.files import restore_files as restore_files
    from treeconv.jobs.repeated_experiments import experiment as experiment
    from treeconv.jobs.rewriting import rewrite as rewrite
    from treeconv.jobs.round_trip import roundtrip as roundtrip
    from treeconv.jobs.searching import Match as Match
    from treeconv.jobs.searching import search as search
    from treeconv.jobs.splitting import Split as Split
    from treeconv.jobs.splitting import split as split
    from treeconv.jobs.statistics import stats as stats
    from treeconv.jobs.validation import validate as validate
    from treeconv.jobs.writing import write as write
    from treeconv.notes import Notes as Notes
    from treeconv.parsers.model import Model as Model
    from treeconv.parsers.model import Parse as Parse
    from treeconv.parsers.model import load as load
    from treeconv.parsers.training.interface import train as train
    from treeconv.parsers.training.selection import tune as tune
    from treeconv.trees.dependencies import DependencyTree as DependencyTree
    from treeconv.trees.nodes import Node as Node
    from treeconv.trees.phrases import Tree as Tree
    from treeconv.trees.sentence import Sentence as Sentence
    from treeconv.trees.words import Word as Word
else:
    _MODULES = {
        "checking.findings": ["Finding"],
        "diffing.changes": ["Change"],
        "drawing": ["draw"],
        "drawing.error_report": ["report"],
        "encoding.reshaping": ["attach_punctuation", "binarize", "plain", "strip", "unbinarize"],
        "encoding.streams": ["decode", "encode"],
        "errors": [
            *("AllSkippedError", "InputError", "ModelError", "SentenceError", "SizeError"),
            *("TreeconvError", "UsageError"),
        ],
        "eval.agreement": ["agree"],
        "eval.evalb": ["evalb"],
        "eval.interface": ["evaluate"],
        "eval.scores": ["Scores"],
        "eval.significance": ["compare"],
        "formats.io.objects": ["from_conllu", "from_nltk", "to_conllu", "to_nltk"],
        "formats.io.treebanks": ["read"],
        "formats.spacy_docs.interface": ["from_spacy", "to_spacy"],
        "jobs.blending": ["blend"],
        "jobs.checking": ["check"],
        "jobs.diffing": ["diff"],
        "jobs.repeated_experiments": ["experiment"],
        "jobs.files": ["convert", "convert_files", "parse_files", "restore_files"],
        "jobs.rewriting": ["rewrite"],
        "jobs.round_trip": ["roundtrip"],
        "jobs.searching": ["Match", "search"],
        "jobs.splitting": ["Split", "split"],
        "jobs.statistics": ["stats"],
        "jobs.validation": ["validate"],
        "jobs.writing": ["write"],
        "notes": ["Notes"],
        "parsers.model": ["Model", "Parse", "load"],
        "parsers.training.interface": ["train"],
        "parsers.training.selection": ["tune"],
        "trees.dependencies": ["DependencyTree"],
        "trees.nodes": ["Node"],
        "trees.phrases": ["Tree"],
        "trees.sentence": ["Sentence"],
        "trees.words": ["Word"],
    }
    _HOMES = {name: module for module, names in _MODULES.items() for name in names}
    __all__ = sorted(_HOMES)

    def __getattr__(name):
        if name not in _HOMES:
            raise AttributeError(f"module 'treeconv' has no attribute {name!r}")
        return getattr(import_module(f"treeconv.{_HOMES[name]}"), name)

    def __dir__():
        return [*__all__, "__version__"]
