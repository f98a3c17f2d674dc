"""Report how a model was trained and what it predicts, for `treeconv info`."""

import os
from typing import Any

from msgspec.structs import asdict

from treeconv.errors import ModelError
from treeconv.notes import counted
from treeconv.parsers.model import file
from treeconv.parsers.model.description import ModelSpec
from treeconv.parsers.passes.lemmatizer import LemmatizerSpec
from treeconv.parsers.passes.tagger import TaggerSpec


def _predicted(spec: ModelSpec) -> list[str]:
    found = ["sentences", "words"] * (spec.tokenizer is not None)
    for pass_spec in spec.passes:
        if isinstance(pass_spec, TaggerSpec):
            columns = zip(*spec.lexicon.classes, strict=True)
            upos, xpos, feats = ({*values} != {"_"} for values in columns)
            found += ["tags"] if spec.phrases else ["UPOS"] * upos + ["XPOS"] * xpos
            found += ["features"] * (feats and pass_spec.completes)
        found += ["lemmas"] * isinstance(pass_spec, LemmatizerSpec)
    if spec.phrases is None:
        return [*found, "dependencies", *["DEPS"] * spec.predicts("DEPS")]
    found.append("phrases" if spec.phrases.continuous else "discontinuous phrases")
    found += ["functions"] * any(
        len(getattr(pass_spec, "functions", ())) > 1 for pass_spec in spec.passes
    )
    if spec.restorer is not None:
        found += ["empty elements"] * (spec.restorer.empties is not None)
        found += ["secondary edges"] * (spec.restorer.edges is not None)
    return found


def _source_of(spec: ModelSpec) -> dict[str, Any] | None:
    """Return what a converter reads and has learnt from, or None for a parser."""
    if spec.source is None:
        return None
    return {
        "kind": spec.source.kind,
        "pairs": spec.source.pairs,
        "synthetic_pairs": spec.source.synthetic_pairs,
        "copies": [column.target for column in spec.source.shared_columns],
    }


def information(spec: ModelSpec, version: int) -> dict[str, Any]:
    """Return the JSON of `treeconv info`.

    None stands for what an earlier treeconv, or an interrupted training, has not recorded.
    """
    record, search = spec.training, spec.parser.search
    settings = record.settings if record else {}
    return {
        "kind": "phrases" if spec.phrases else "dependencies",
        "format": spec.format,
        "predicts": _predicted(spec),
        "source": _source_of(spec),
        "preset": settings.get("preset"),
        "encoder": spec.neural.encoder.name if spec.neural and spec.neural.encoder else None,
        "system": spec.parser.system.name,
        "search": search.kind,
        "beam": search.width,
        "learner": record and record.learner,
        "seed": settings.get("seed"),
        "epoch": record and record.epoch,
        "epochs": record and record.epochs,
        "train_sentences": spec.trained_on,
        "train_words": record and record.words,
        "dev_sentences": record and record.dev_sentences,
        "dev_metric": "f1" if spec.phrases else "las",
        "dev_score": record and record.dev_score,
        "calibrated": spec.confidence is not None,
        "arcs_calibrated": bool(spec.arc_confidence),
        "started_from": [*map(asdict, (record and record.started_from) or ())],
        "teacher": asdict(record.teacher) if record and record.teacher else None,
        "settings": dict(settings) if record else None,
        "treeconv_version": record and record.treeconv,
        "format_version": version,
    }


def information_in(path: str | os.PathLike[str]) -> dict[str, Any]:
    """Return that JSON for a model file. No parser is built, so a neural model needs no PyTorch."""
    name = os.fspath(path)
    try:
        spec, _, version = file.deserialize(file.contents(path), name)
        return information(spec, version)
    except (ValueError, TypeError, LookupError) as error:
        raise ModelError(f"{name}: the model's parts do not fit together ({error})") from None


def _origin_text(origin: dict[str, Any]) -> str:
    size = counted(origin["train_sentences"] or 0, "sentence")
    return f"{origin['name']} ({size}, SHA-256 {origin['sha256'][:12]})"


def _teacher_text(teacher: dict[str, Any]) -> str:
    sizes = f"{counted(teacher['sentences'], 'sentence')}, {counted(teacher['words'], 'word')}"
    return f"{teacher['name'] or 'kept parses'} ({sizes})"


def information_text(found: dict[str, Any]) -> str:
    """Return a model's information as the text that `treeconv info` prints."""
    unknown, settings = "not recorded", found["settings"]
    flags = [f"--{k.replace('_', '-')} {v}" for k, v in (settings or {}).items() if v is not None]
    search = f"{found['search']} {found['beam']}" if found["beam"] > 1 else found["search"]
    sizes = {"sentence": found["train_sentences"], "word": found["train_words"]}
    score = "none" if settings else unknown
    if found["dev_score"] is not None:
        dev = counted(found["dev_sentences"], "sentence")
        given = "the target's words" if found["source"] else "their tags"
        score = f"{found['dev_metric'].upper()} {found['dev_score']:.2f} on {dev}, with {given}"
    source = found["source"]
    rows = {
        "converts from": source and source["kind"],
        "converts into"
        if source
        else "parses into": f"{found['kind']}, written as {found['format']}",
        "copies": source and ", ".join(source["copies"]),
        "predicts": ", ".join(found["predicts"]),
        "parser": ", ".join(filter(None, (found["system"], search, found["learner"]))),
        "encoder": found["encoder"],
        "settings": " ".join(flags) or unknown,
        "trained on": ", ".join(counted(n, noun) for noun, n in sizes.items() if n) or unknown,
        "started from": ", and that from ".join(map(_origin_text, found["started_from"])),
        "taught by": found["teacher"] and _teacher_text(found["teacher"]),
        "pairs": source and f"{source['pairs']}, and {source['synthetic_pairs']} synthetic ones",
        "epoch kept": settings and f"{found['epoch']} of {found['epochs']}",
        "dev score": score,
        "confidence": "calibrated" if found["calibrated"] else "not calibrated",
        "treeconv version": found["treeconv_version"] or unknown,
        "format version": found["format_version"],
    }
    return "\n".join(f"{name:<18}{value}" for name, value in rows.items() if value)
