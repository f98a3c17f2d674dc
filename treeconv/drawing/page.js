// What the pages share: their data, trees side by side, and a list of sentences with pages.

const data = JSON.parse(document.getElementById("data").textContent);
const byId = id => document.getElementById(id);
const PAGE = 20, MOST_ROWS = 18, GAP = 24;

function add(parent, name, text = "", className = "") {
  const node = parent.appendChild(document.createElement(name));
  node.textContent = text;
  node.className = className;
  return node;
}

// Draws trees side by side if they fit, and else one above the other.
function showTrees(parent, sides) {
  const width = sides.reduce((sum, side) => sum + side.positions.width + GAP, 0);
  const row = add(parent, "div", "", width <= byId("sentences").clientWidth ? "trees" : "trees wide");
  sides.forEach(({ name, tree, words, positions }, i) => {
    const part = add(row, "div");
    if (tree) part.appendChild(drawTree(tree, words, positions, i ? "spurious" : "missed"));
    else add(part, "p", "no parse");
    add(part, "small", name);
  });
}

// Returns a function that takes the sentences to list.
function pagedList(showSentence) {
  let matching = [], first = 0;

  function showPage() {
    byId("sentences").replaceChildren();
    const shown = matching.slice(first, first + PAGE);
    shown.forEach(showSentence);
    byId("count").textContent = shown.length
      ? `${first + 1}\u2013${first + shown.length} of ${matching.length}` : "no sentence matches";
    byId("previous").disabled = first === 0;
    byId("next").disabled = first + PAGE >= matching.length;
  }

  function turn(pages) {
    first += pages * PAGE;
    showPage();
    byId("controls").parentNode.scrollIntoView();
  }

  byId("previous").onclick = () => turn(-1);
  byId("next").onclick = () => turn(1);
  return sentences => {
    [matching, first] = [sentences, 0];
    showPage();
  };
}
