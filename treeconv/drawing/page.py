"""The frame of an offline HTML page that draws trees side by side.

The trees travel as data, and the page draws only those on view, so it stays quick with any number
of sentences. Users' text reaches the page only through JSON and `textContent`.
"""

import json
import os
from collections.abc import Sequence

from treeconv.formats.io.source import read_text

_PAGE = """\
<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy"
      content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
<title>treeconv {command}</title>
<style>{style}</style>
</head>
<body>
{body}<script id="data" type="application/json">{data}</script>
<script>{script}</script>
</body>
</html>
"""


def html_page(command: str, body: str, scripts: Sequence[str], data: object) -> str:
    """Return the page of a command, with its style sheet and these scripts from this folder."""

    def joined(*names: str) -> str:
        return "".join(read_text(os.path.join(os.path.dirname(__file__), name)) for name in names)

    return _PAGE.format(
        command=command,
        body=body,
        style=joined("page.css", f"{command}.css"),
        script=joined("trees.js", "page.js", *scripts),
        data=json.dumps(data, separators=(",", ":")).replace("<", "\\u003c"),
    )
