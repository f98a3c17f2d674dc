"""The entry point of the command line, for `treeconv` and for `python -m treeconv`."""

import gc
from typing import NoReturn


def main() -> NoReturn:
    gc.set_threshold(50_000)  # importing makes many objects and no garbage
    from treeconv import cli

    cli.main()


if __name__ == "__main__":
    main()
