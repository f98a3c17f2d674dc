"""Scores as text."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from treeconv.notes import counted, printable

NAMES = {
    "sentences": "sentences",
    "failed": "failed parses",
    "repaired": "repaired parses",
    "aligned": "aligned by characters",
    "words": "words scored",
    "heads_given": "words with a gold head (%)",
    "arcs_given": "with a gold head and label (%)",
    "unfinished_phrases": "unfinished gold phrases",
    "brackets_scored": "predicted brackets scored (%)",
    "longest": "longest sentence",
    "gold_brackets": "gold brackets",
    "predicted_brackets": "predicted brackets",
    "distinct_gold_brackets": "gold brackets, without repeats",
    "distinct_predicted_brackets": "predicted brackets, without repeats",
    "matched_brackets": "matched brackets",
    "precision": "precision",
    "recall": "recall",
    "f1": "F1",
    "exact": "exact match",
    "function_f1": "F1 with functions",
    "unlabelled_f1": "unlabelled F1",
    "ted": "tree edit distance score",
    "leaf_ancestor": "leaf-ancestor score",
    "disc_gold_brackets": "discontinuous gold brackets",
    "disc_predicted_brackets": "discontinuous predicted brackets",
    "disc_precision": "discontinuous precision",
    "disc_recall": "discontinuous recall",
    "disc_f1": "discontinuous F1",
    "empty_precision": "empty elements, precision",
    "empty_recall": "empty elements, recall",
    "empty_f1": "empty elements, F1",
    "antecedent_precision": "with antecedents, precision",
    "antecedent_recall": "with antecedents, recall",
    "antecedent_f1": "with antecedents, F1",
    "secondary_precision": "secondary edges, precision",
    "secondary_recall": "secondary edges, recall",
    "secondary_f1": "secondary edges, F1",
    "crossing": "crossing brackets per sentence",
    "no_crossing": "sentences without crossing",
    "uas": "UAS",
    "las": "LAS",
    "clas": "CLAS",
    "mlas": "MLAS",
    "blex": "BLEX",
    "elas": "ELAS",
    "label_accuracy": "label accuracy",
    "uem": "unlabelled exact match",
    "lem": "labelled exact match",
    "root_accuracy": "root accuracy",
    "crossing_arcs": "crossing arcs in gold",
    "crossing_recall": "recall of crossing arcs",
    "tag_accuracy": "tag accuracy",
    "tokens_f1": "tokens (F1)",
    "sentences_f1": "sentence boundaries (F1)",
    "words_f1": "words aligned (F1)",
    "upos": "UPOS",
    "xpos": "XPOS",
    "ufeats": "UFeats",
    "alltags": "AllTags",
    "lemmas": "lemmas",
}
BREAKDOWNS = {
    "by_category": "category",
    "by_function": "function",
    "by_empty": "empty element",
    "by_antecedent": "empty element with antecedent",
    "by_secondary": "secondary edge",
    "by_label": "label",
    "by_arc_length": "arc length",
    "by_length": "sentence length",
}
# The scores and breakdowns that say nothing where the prediction lacks something altogether.
_NEEDING = {
    "functions": ("function_f1", "by_function"),
    "labels": ("las", "label_accuracy", "lem", "by_label", "by_arc_length", "by_length"),
    "DEPS": ("elas",),
}


def remarks_for_unscored(scores: Mapping[str, Any]) -> dict[str, str]:
    """Return what to print in place of the scores that the prediction gives no basis for."""
    lacking = scores.get("unpredicted", ())
    return {key: f"no {what} predicted" for what in lacking for key in _NEEDING[what]}


def figure(value: object) -> str:
    if value is None:
        return "n/a"
    return f"{value:.2f}" if isinstance(value, float) else printable(str(value))


def table(rows: Iterable[Sequence[object]], headers: Sequence[str] = (), labels: int = 1) -> str:
    """Return a text table.

    The first `labels` columns are flush left, and the others flush right.
    """
    from tabulate import tabulate

    cells = [[figure(value) for value in row] for row in rows]
    sides = ["left" if i < labels else "right" for i in range(len(cells[0]) if cells else 0)]
    return tabulate(cells, headers, disable_numparse=True, colalign=sides or None)


def flattened(values: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, object]]:
    """Yield a row of name and value for each item of nested mappings."""
    for key, value in values.items():
        name = prefix + key.replace("non_", "non-").replace("_", " ")
        if isinstance(value, Mapping):
            yield from flattened(value, "" if key == "schemes" else f"{name}: ")
        else:
            yield name, value


def summary_rows(scores: Mapping[str, Any]) -> list[list[object]]:
    """Return rows of a score's name, its value, and any value up to the length cut-off."""
    columns = [scores, scores["cutoff"]] if "cutoff" in scores else [scores]
    keys = [key for key in NAMES if key in scores]
    if not (scores.get("disc_gold_brackets") or scores.get("disc_predicted_brackets")):
        keys = [key for key in keys if not key.startswith("disc_")]
    for metric in ("empty_", "antecedent_", "secondary_"):
        if scores.get(f"{metric}f1") is None:
            keys = [key for key in keys if not key.startswith(metric)]
    if scores.get("aligned") == 0:
        keys = [key for key in keys if key not in ("aligned", "words_f1", "sentences_f1")]
    for key in ("gold_brackets", "predicted_brackets"):
        if key in scores and scores[key] == scores[f"distinct_{key}"]:
            keys.remove(f"distinct_{key}")
    remarks = remarks_for_unscored(scores)
    rows = [
        [NAMES[key], remarks[key], *[""] * len(columns[1:])]
        if key in remarks
        else [NAMES[key], *(column.get(key, "") for column in columns)]
        for key in keys
    ]
    sublabels = scores.get("sublabels", {})
    return rows + [[f"sublabel accuracy: {name}", value] for name, value in sublabels.items()]


def scores_text(scores: Mapping[str, Any], breakdowns: bool = False) -> str:
    headers = ["", "all"] + (
        [f"<= {counted(scores['cutoff']['length'], 'word')}"] if "cutoff" in scores else []
    )
    parts = [
        f"Conventions: {printable(scores['conventions'])}",
        table(summary_rows(scores), headers),
    ]
    if "by_error" in scores:
        unit = "brackets" if "f1" in scores else "arcs"
        errors = ([name, *row.values()] for name, row in scores["by_error"].items())
        parts.append(table(errors, ["error type", "errors", unit]))
    columns = ("gold", "predicted", "precision", "recall", "f1")
    for key, title in BREAKDOWNS.items():
        if breakdowns and key in remarks_for_unscored(scores):
            parts.append(f"By {title}: {remarks_for_unscored(scores)[key]}")
        elif breakdowns and scores.get(key):
            rows = ([name, *(row[c] for c in columns)] for name, row in scores[key].items())
            parts.append(table(rows, [title, *columns[:-1], "F1"]))
    return "\n\n".join(parts)


def comparison_text(result: Mapping[str, Any]) -> str:
    rows = [
        [name, result[key], "{:.2f} to {:.2f}".format(*result[f"{key}_interval"])]
        for name, key in (("A", "a"), ("B", "b"), ("A - B", "difference"))
    ]
    units = counted(result["sentences"], "sentence")
    if result["blocks"] != result["sentences"]:
        units += f" in {counted(result['blocks'], 'block')}"
    return (
        f"Conventions: {printable(result['conventions'])}\n\n"
        f"{table(rows, ['', result['metric'].upper(), '95% interval'])}\n\n"
        f"p = {result['p_value']:.4f} (two-sided, approximate randomization; "
        f"{units}, {counted(result['samples'], 'sample')}, seed {result['seed']})"
    )


def agreement_text(result: Mapping[str, Any]) -> str:
    alpha = f"Krippendorff's alpha: {figure(result['alpha'])}"
    if result["alpha_error"] is not None:
        alpha += (
            f", with a standard error of {result['alpha_error']:.3f} from sampling "
            f"{result['samples']:,} pairs (seed {result['seed']})"
        )
    pairs = result["pairs"]
    keys = [key for key in NAMES if any(key in pair for pair in pairs)]
    rows = ([pair["a"], pair["b"], *map(pair.get, keys)] for pair in pairs)
    conventions = {pair["conventions"]: 0 for pair in pairs if "conventions" in pair}
    size = f"{counted(result['sentences'], 'sentence')} of {result['annotators']} annotators"
    parts = [
        f"{alpha}\n(times 100; squared tree edit distance; {size})",
        table(rows, ["", "", *(NAMES[key] for key in keys)], 2),
        *(f"Conventions: {each}" for each in conventions),
    ]
    if listed := result["disagreements"]:
        lines = [f"Most disagreement ({len(listed)} of {counted(result['disputed'], 'sentence')}):"]
        for each in listed:
            places = (
                f"{place['file']}:{place['line']}" if place["file"] else place["annotator"]
                for place in each["places"]
            )
            lines += [
                f"distance {each['distance']:.3g}: {', '.join(places)}",
                f"    {each['text']}",
            ]
        parts.append("\n".join(lines))
    return printable("\n\n".join(parts))
