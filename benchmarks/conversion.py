"""Speed and memory of encoding, decoding and converting, beside nltk and treetools."""

from pathlib import Path

from measuring import (
    NLTK_READS,
    SCRIPTS,
    TREECONV,
    Command,
    arguments,
    fastest,
    publish,
    repeated,
    workplace,
)


def jobs(penn: Path, export: Path, folder: Path) -> dict[str, Command]:
    encoded, tiger = folder / "encoded.conllu", folder / "tiger.xml"
    return {
        "encode CRAFT train": [*TREECONV, "encode", penn, "-o", encoded],
        "decode the result": [*TREECONV, "decode", encoded, "-o", folder / "back.mrg"],
        "Alpino train, export to TIGER-XML": [*TREECONV, "convert", export, "-o", tiger],
        "and back to export": [*TREECONV, "convert", tiger, "-o", folder / "back.export"],
    }


def main() -> None:
    options = arguments(__doc__).parse_args()
    penn, export = options.corpora / "craft/train.mrg", options.corpora / "alpino/train.export"
    with workplace(options.keep) as folder:
        ours = jobs(penn, export, folder)
        treetools: Command = [SCRIPTS / "treetools-cli", "transform"]
        peers: list[Command] = [
            [*NLTK_READS, penn],
            [*treetools, export, folder / "peer.xml", "--dest-format", "tigerxml"],
            [*treetools, folder / "tiger.xml", folder / "peer.export", "--src-format", "tigerxml"],
        ]
        *costs, nltk, there, back = fastest([*ours.values(), *peers], options.rounds)
        larger = (repeated(path, 10, folder / f"ten{path.suffix}") for path in (penn, export))
        tenfold = fastest([*jobs(next(larger), next(larger), folder).values()], 1)
    theirs = [("nltk reading", nltk)] * 2 + [("treetools", there), ("treetools", back)]
    publish(
        "conversion",
        [
            [
                *(name, f"{cost.seconds:.2f} s", f"{peer}: {other.seconds:.2f} s"),
                *(
                    f"{other.seconds / cost.seconds:.1f}",
                    f"{ten.seconds:.2f} s",
                    f"{ten.megabytes:.0f} MB",
                ),
            ]
            for name, cost, (peer, other), ten in zip(ours, costs, theirs, tenfold, strict=True)
        ],
        ["Job", "treeconv", "Peer", "Times faster", "Ten times the input", "Its peak memory"],
    )


if __name__ == "__main__":
    main()
