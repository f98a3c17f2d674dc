"""Speed and memory of the scorers, beside nltk's reader and the official UD scorer."""

from measuring import (
    NLTK_READS,
    SCRIPTS,
    TREECONV,
    Command,
    arguments,
    fastest,
    publish,
    repeated,
    run,
    workplace,
)

PARAMETERS = "MAX_ERROR 10\n" + "".join(
    f"DELETE_LABEL {label}\n" for label in ("TOP", "-NONE-", ",", ":", "``", "''", ".")
)


def main() -> None:
    options = arguments(__doc__).parse_args()
    craft = options.corpora / "craft"
    with workplace(options.keep) as folder:
        (folder / "prm").write_text(PARAMETERS)
        for kind, source in (("mrg", "dev"), ("conllu", "train")):  # a real parser's mistakes
            model = folder / f"{kind}.model"
            training = craft / f"{'train' if source == 'dev' else 'dev'}.{kind}"
            run([*TREECONV, "train", training, "--epochs", "1", "-o", model])
            run(
                [
                    *TREECONV,
                    "parse",
                    model,
                    craft / f"{source}.{kind}",
                    "-o",
                    folder / f"parsed.{kind}",
                ]
            )
        small = craft / "dev.mrg", folder / "parsed.mrg"
        trees = [repeated(path, 33, folder / f"{i}.mrg") for i, path in enumerate(small)]
        arcs = craft / "train.conllu", folder / "parsed.conllu"
        more_arcs = [repeated(path, 5, folder / f"{i}.conllu") for i, path in enumerate(arcs)]
        evalb: Command = [*TREECONV, "evalb", "-p", folder / "prm"]
        evaluate, ud = [*TREECONV, "eval"], [*TREECONV, "eval", "--preset", "ud"]
        ours: list[Command] = [[*evalb, *trees], [*evaluate, *arcs], [*ud, *arcs]]
        peers: list[Command] = [[*NLTK_READS, *trees], [SCRIPTS / "udeval", *arcs]]
        *costs, nltk, udeval = fastest([*ours, *peers], options.rounds)
        sizes = [
            (run([*evalb, *small]), costs[0], 33),
            (costs[1], run([*evaluate, *more_arcs]), 5),
            (costs[2], run([*ud, *more_arcs]), 5),
        ]
    names = ("evalb, CRAFT dev 33 times", "eval, CRAFT train dependencies", "the same, --preset ud")
    theirs = [("nltk reading", nltk), ("udeval", udeval), ("udeval", udeval)]
    publish(
        "scoring",
        [
            [
                *(name, f"{cost.seconds:.2f} s", f"{peer}: {other.seconds:.1f} s"),
                f"{other.seconds / cost.seconds:.0f}",
                f"{less.megabytes:.0f} MB; {more.megabytes:.0f} MB for {times} times as much",
            ]
            for name, cost, (peer, other), (less, more, times) in zip(
                names, costs, theirs, sizes, strict=True
            )
        ],
        ["Job", "treeconv", "Peer", "Times faster", "Peak memory"],
    )


if __name__ == "__main__":
    main()
