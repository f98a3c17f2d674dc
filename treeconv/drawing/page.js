// What the pages share: tables above, and a list of sentences that can be filtered and paged.

const data = JSON.parse(document.getElementById("data").textContent);
const byId = id => document.getElementById(id);
const PAGE = 20, MOST_ROWS = 18;

function add(parent, name, text = "", className = "") {
  const node = parent.appendChild(document.createElement(name));
  node.textContent = text;
  node.className = className;
  return node;
}

function panel(title, headers = []) {
  const section = add(byId("overview"), "section");
  add(section, "h3", title);
  const table = add(section, "table");
  const row = add(table, "tr");
  headers.forEach(header => add(row, "th", header.trim(), header.startsWith(" ") ? "number" : ""));
  return table;
}

function addLabel(row, label) {
  add(add(row, "td"), "button", label).onclick = () => {
    byId("label").value = label;
    byId("label").oninput();
    byId("controls").scrollIntoView();
  };
}

// Draws two trees side by side if they fit, and else one above the other.
function showPair(article, sides) {
  const fits = sides[0].positions.width + sides[1].positions.width + 18 <= byId("sentences").clientWidth;
  const pair = add(article, "div", "", fits ? "pair" : "pair wide");
  sides.forEach(({ name, tree, words, positions }, i) => {
    const half = add(pair, "div");
    add(half, "small", name);
    if (tree) half.appendChild(drawTree(tree, words, positions, i ? "spurious" : "missed"));
    else add(half, "p", "no parse");
  });
}

function showSentences(sentences, showSentence, wordsOf, hasLabel) {
  let matching = sentences, first = 0;

  function showPage() {
    byId("sentences").replaceChildren();
    const shown = matching.slice(first, first + PAGE);
    shown.forEach(showSentence);
    byId("count").textContent = shown.length
      ? `${first + 1}\u2013${first + shown.length} of ${matching.length}` : "no sentence matches";
    byId("previous").disabled = first === 0;
    byId("next").disabled = first + PAGE >= matching.length;
  }

  function filter() {
    const word = byId("word").value.trim().toLowerCase(), label = byId("label").value.trim();
    matching = sentences.filter(sentence =>
      (!word || wordsOf(sentence).some(form => form.toLowerCase().includes(word)))
      && (!label || hasLabel(sentence, label)));
    first = 0;
    showPage();
  }

  function turn(pages) {
    first += pages * PAGE;
    showPage();
    document.querySelector("h2").scrollIntoView();
  }

  byId("word").oninput = byId("label").oninput = filter;
  byId("previous").onclick = () => turn(-1);
  byId("next").onclick = () => turn(1);
  showPage();
}
