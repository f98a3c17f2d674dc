"""Speed and memory of `search`, beside nltk.tgrep, and a check that their counts agree."""

import subprocess
import sys

from measuring import TREECONV, Command, arguments, fastest, publish, repeated, run, workplace

PATTERNS = ("NP < PP", "VP < (/^VB/ $. /^NP/) !<< SBAR", "/^NP/ << (JJ . NN) >> SBAR")
_TGREP = """import sys
from nltk import ParentedTree
from nltk.tgrep import tgrep_nodes
trees = map(ParentedTree.fromstring, open(sys.argv[2]))
print(sum(map(len, tgrep_nodes(sys.argv[1], trees, search_leaves=False))))"""


def main() -> None:
    options, rows = arguments(__doc__).parse_args(), []
    path = options.corpora / "craft/train.mrg"
    with workplace(options.keep) as folder:
        tenfold = repeated(path, 10, folder / "ten.mrg")
        for pattern in PATTERNS:
            ours: Command = [*TREECONV, "search", pattern, path, "--count"]
            theirs: Command = [sys.executable, "-c", _TGREP, pattern, path]
            cost, peer = fastest([ours, theirs], options.rounds)
            counts = [f"{int(subprocess.check_output(each)):,}" for each in (ours, theirs)]
            larger = run([*TREECONV, "search", pattern, tenfold])
            times = (
                f"{cost.seconds:.2f} s",
                f"{peer.seconds:.1f} s",
                f"{peer.seconds / cost.seconds:.0f}",
            )
            memory = f"{cost.megabytes:.0f} MB", f"{larger.megabytes:.0f} MB"
            rows.append([f"`{pattern}`", " and ".join(dict.fromkeys(counts)), *times, *memory])
    headers = ["treeconv", "nltk.tgrep", "Times faster", "Memory", "Listing ten times the input"]
    publish("searching", rows, ["Pattern", "Matches", *headers])


if __name__ == "__main__":
    main()
