"""The frame of an offline HTML page that draws pairs of trees.

The trees travel as data, and the page draws only those on view, so it stays quick with any number
of sentences. Users' text reaches the page only through JSON and `textContent`.
"""

import json
import os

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
<h1>treeconv {command}</h1>
<p id="files"></p>
<p id="conventions"></p>
<div id="overview"></div>
<h2>{heading}</h2>
<div id="controls">
  <label>Word <input id="word" type="search"></label>
  <label>{filter_name} <input id="label" type="search" list="labels"></label>
  <datalist id="labels"></datalist>
  <span id="count" role="status"></span>
  <button id="previous">Previous</button>
  <button id="next">Next</button>
  <span><span class="missed">{legend[0]}</span> <span class="spurious">{legend[1]}</span></span>
</div>
<div id="sentences"></div>
<script id="data" type="application/json">{data}</script>
<script>{script}</script>
</body>
</html>
"""


def html_page(
    command: str, heading: str, filter_name: str, legend: tuple[str, str], data: object
) -> str:
    """Return the page of a command, whose own script is the file of its name in this folder."""
    folder = os.path.dirname(__file__)
    scripts = "trees.js", "page.js", f"{command}.js"
    return _PAGE.format(
        command=command,
        heading=heading,
        filter_name=filter_name,
        legend=legend,
        style=read_text(os.path.join(folder, "page.css")),
        script="".join(read_text(os.path.join(folder, name)) for name in scripts),
        data=json.dumps(data, separators=(",", ":")).replace("<", "\\u003c"),
    )
