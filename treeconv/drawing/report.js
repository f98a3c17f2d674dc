// Fills the report page from its data.

const data = JSON.parse(document.getElementById("data").textContent);
const byId = id => document.getElementById(id);
const PAGE = 20, MOST_ROWS = 18;
const ranked = [...data.sentences].sort((a, b) => b.errors - a.errors);
let matching = ranked, first = 0;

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
    filter();
    byId("controls").scrollIntoView();
  };
}

function showOverview() {
  byId("files").textContent = `Gold: ${data.files[0]} \u2003 Predicted: ${data.files[1]}`;
  byId("conventions").textContent = `Conventions: ${data.conventions}`;
  const summary = panel("Scores");
  for (const [name, value] of data.summary) {
    const row = add(summary, "tr");
    add(row, "td", name);
    add(row, "td", value, "number");
  }
  for (const [title, rows] of data.breakdowns) {
    const metric = title === "sentence length" ? data.metric : "F1";
    if (typeof rows === "string") {  // why there is no table
      add(add(panel(`${metric} by ${title}`), "tr"), "td", rows);
      continue;
    }
    const table = panel(`${metric} by ${title}`, ["", " gold", "", ` ${metric}`]);
    const filters = title === "category" || title === "label";
    if (filters) rows.forEach(([name]) => add(byId("labels"), "option", name));
    for (const [name, scores] of rows.slice(0, MOST_ROWS)) {
      const row = add(table, "tr");
      if (filters) addLabel(row, name); else add(row, "td", name);
      add(row, "td", scores.gold, "number");
      add(add(add(row, "td"), "div", "", "track"), "div", "", "bar").style.width = `${scores.f1 ?? 0}%`;
      add(row, "td", scores.f1 === null ? "n/a" : scores.f1.toFixed(1), "number");
    }
  }
  const confusions = panel("Commonest confusions", ["gold", "predicted", " times"]);
  for (const confusion of data.confusions.slice(0, MOST_ROWS)) {
    const row = add(confusions, "tr");
    addLabel(row, confusion.gold);
    addLabel(row, confusion.predicted);
    add(row, "td", confusion.count, "number");
  }
}

function showSentence(sentence) {
  const article = add(byId("sentences"), "article");
  const id = sentence.id && sentence.id !== String(sentence.number) ? ` (id ${sentence.id})` : "";
  add(article, "h3", `Sentence ${sentence.number}${id}: ${data.metric} ${sentence.score}`);
  const positions = wordPositions(sentence.words, [sentence.gold, sentence.predicted].filter(Boolean));
  const fits = 2 * positions.width + 18 <= byId("sentences").clientWidth;
  const pair = add(article, "div", "", fits ? "pair" : "pair wide");
  for (const [side, mark] of [["gold", "missed"], ["predicted", "spurious"]]) {
    const half = add(pair, "div");
    add(half, "small", side);
    if (sentence[side]) half.appendChild(drawTree(sentence[side], sentence.words, positions, mark));
    else add(half, "p", "no parse");
  }
}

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
  const errs = tree => tree && tree.wrong.some(i => tree.labels[i] === label);
  matching = ranked.filter(sentence =>
    (!word || sentence.words.some(form => form.toLowerCase().includes(word)))
    && (!label || errs(sentence.gold) || errs(sentence.predicted)));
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
showOverview();
showPage();
