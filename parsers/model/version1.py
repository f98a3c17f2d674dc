"""Turn the description in a model file of format version 1 into today's. Its tables stay."""

from typing import Any, TypeAlias

Json: TypeAlias = dict[str, Any]


def _linear(old: Json, name: str, templates: str) -> Json:
    _, bits, step = old["shapes"][name]
    return {"type": "linear", "templates": templates, "table": name, "bits": bits, "step": step}


def _classic(old: Json, templates: str) -> Json:
    groups = [
        {"key": key, "columns": columns, "sizes": sizes}
        | {"instances": f"instances{i}", "numbers": f"numbers{i}"}
        for i, (key, columns, sizes) in enumerate(old["groups"])
    ]
    scorer = {"type": old["learner"], "templates": templates, "feature_weights": old["weights"]}
    return {**scorer, "groups": groups, **old.get("options", {})}


def _parser(old: Json) -> Json:
    parser = old["parser"]
    if "exemplars" in old:
        scorers = [_classic(old["exemplars"], parser["templates"])]
    else:
        scorers = [_linear(old, "moves", parser["templates"])]
    if "network" in old:
        share = old["shares"]["moves"]
        scorers += [{"type": "recurrent", "readout": "moves", "normalized": True, "weight": share}]
    system = {"name": parser["system"], "single_root": parser["single_root"]}
    system["learnt"] = parser["options"].get("first", [])
    system["controls"] = parser["options"].get("controls")
    search = {"kind": parser["search"], "width": parser["beam"]}
    return {"system": system, "actions": parser["actions"], "scorers": scorers, "search": search}


def _classifier(old: Json, name: str) -> Json:
    classifier = old["classifiers"][name]
    scorers = [_linear(old, name, classifier["templates"])]
    if (share := old.get("shares", {}).get(name)) is not None:
        scorers[0]["weight"] = 1 / (1 + share)
        scorers += [{"type": "recurrent", "readout": name, "weight": share / (1 + share)}]
    return {
        "name": name,
        "classes": classifier["classes"],
        "choices": classifier["choices"],
        "scorers": scorers,
    }


def _passes(old: Json) -> list[Json]:
    def entry(kind: str, *names: str, **fields: object) -> Json:
        return {"type": kind, "classifiers": [_classifier(old, name) for name in names], **fields}

    has, labeller = old["classifiers"], old["labeller"]
    root, other = old["parser"]["spare_labels"]
    passes = [entry("tagger", "tags")] if "tags" in has else []
    passes += [entry("rooter", root_label=root, other_label=other)]
    if "lifts" in has:
        passes += [entry("deprojectivizer", "lifts", tags=old["marks"])]
    if "categories" in labeller:
        passes += [entry("phrase labeller", "floats", "spines", "functions", **labeller)]
    elif "trusting" in labeller:
        fields = {"labels": labeller["names"], "keeps_coarse": labeller["trusting"]}
        passes += [entry("relation labeller", "relations", **fields)]
    else:
        passes += [entry("joint labeller", labels=labeller["names"])]
    if "enhanced" in has:
        passes += [entry("DEPS labeller", "enhanced", labels=old["enhanced"])]
    return passes


def _network(old: Json) -> Json:
    fields = ("templates", "columns", "hidden", "rows")
    readouts = [
        {"name": name, **dict(zip(fields, readout, strict=True))}
        for name, readout in sorted(old["readouts"].items())
    ]
    return old | {"readouts": readouts}


def _phrases(old: Json, bracketed: bool) -> Json:
    saw_whole_tags = "parted_tags" not in old
    return {
        "root": old["root"],
        "meta": [*old["meta"].items()],
        "continuous": old["continuous"],
        "head_rules": old["heads"][0],
        "scheme": old.get("written_as", old["scheme"]),
        "whole_tags": saw_whole_tags and bracketed,
        "keeps_morphology": saw_whole_tags,
    }


def _confidence(old: Json) -> Json | None:
    if "calibration" in old:
        return {
            tags: {"type": "regression", **regression}
            for tags, regression in old["calibration"].items()
        }
    temperature, doubt = old["confidence"]
    softmax = {"type": "softmax", "temperature": temperature, "doubt": doubt}
    return None if "brackets" in old else {"given": softmax, "tagged": softmax}


def migrate_description(old: Json) -> Json:
    # In these formats, parentheses were read as such, and no other name of a bracket was.
    bracketed = old["format"] in ("penn", "discbracket")
    return {
        "format": old["format"],
        "lexicon": old["lexicon"] | {"brackets": old.get("brackets", "()" if bracketed else "")},
        "parser": _parser(old),
        "passes": _passes(old),
        "phrases": _phrases(old["phrases"], bracketed) if "phrases" in old else None,
        "network": _network(old["network"]) if "network" in old else None,
        "confidence": _confidence(old),
        "trained_on": old.get("trained_on"),
    }
