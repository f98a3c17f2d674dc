// Lists the report's sentences, and lets the keyboard move among them.

let chosen = null;  // the row of a table whose errors are shown, or null for all errors
const isLink = finding => finding.table === "empty" || finding.table === "secondary";
// The other tables only count the errors of the chart in another way.
const isPrimary = finding => finding.table !== "label" && finding.table !== "confusion";

function isWanted(finding) {
  const who = byId("who").value;
  if (who === "both" ? !finding.isShared : who && (finding.isShared || finding.system !== +who)) return false;
  return chosen ? finding.table === chosen.table && finding.name === chosen.name : isPrimary(finding);
}

// The gold tree and each parse. The errors in `focus` are marked, and those in `shown` coloured.
function sidesOf(sentence, focus, shown) {
  const isTag = finding => Boolean(sentence.gold.heads) && finding.table === "tag";
  const side = (name, tree, nodesOf) => ({
    name,
    tree,
    marked: new Set(focus.flatMap(nodesOf)),
    wrong: new Set(shown.filter(finding => !isTag(finding)).flatMap(nodesOf)),
    wrongTags: new Set(shown.filter(isTag).flatMap(nodesOf)),
  });
  return [
    side("gold", sentence.gold, finding => finding.gold),
    ...sentence.parses.map(({ tree }, system) => (
      side(data.systems[system].name, tree, finding => (finding.system === system ? finding.predicted : []))
    )),
  ];
}

function drawSentence(figure, sentence, focus, isWhole) {
  const all = sidesOf(sentence, focus, isWhole ? sentence.findings : focus);
  const sides = all.filter(side => side.tree);
  const showsAll = isWhole || focus.every(isLink) || sides.length === 1;
  const { columns, trees } = (sentence.gold.heads ? foldArcs : foldPhrases)(sentence.words, sides, showsAll);
  const words = columns.map(column => column.text), { first } = columns[0], { last } = columns.at(-1);
  figure.replaceChildren();
  if (last - first + 1 < sentence.words.length || columns.some(column => column.isFolded)) {
    const text = add(figure, "p", `${sentence.words.slice(0, first).join(" ")} `, "text");
    add(text, "b", sentence.words.slice(first, last + 1).join(" "));
    text.append(` ${sentence.words.slice(last + 1).join(" ")}`);
  }
  const positions = wordPositions(words, trees);
  positions.folded = new Set([...columns.keys()].filter(i => columns[i].isFolded));
  const isRight = system => focus.every(finding => finding.system !== system && !finding.isShared);
  showTrees(figure, all.map((side, i) => ({
    name: i && isRight(i - 1) ? `${side.name} (right here)` : side.name,
    tree: trees[sides.indexOf(side)], words, positions,
  })));
}

function describe(finding) {
  const system = data.systems[1] ? `${data.systems[finding.system].name}: ` : "";
  if (finding.table !== "type") return `${system}${isLink(finding) ? "" : `${finding.table} `}${finding.name}`;
  return `${system}${finding.name}, ${finding.cost} ${UNIT}${finding.cost === 1 ? "" : "s"}`;
}

function showSentence(sentence) {
  const article = add(byId("sentences"), "article");
  const id = sentence.id && sentence.id !== String(sentence.number) ? ` (id ${sentence.id})` : "";
  const scores = sentence.parses.map(parse => parse.score?.toFixed(2) ?? "n/a").join(" and ");
  article.tabIndex = -1;
  add(article, "h3", `Sentence ${sentence.number}${id}: ${data.metric} ${scores}`);
  const buttons = add(article, "div", "", "errors"), figure = add(article, "div");
  let focus = sentence.findings.filter(isWanted), isWhole = false;
  const unfold = add(buttons, "button", "Unfold", "unfold"), errors = sentence.findings.filter(isPrimary);
  const chips = errors.map(finding => add(buttons, "button", describe(finding)));
  const draw = () => {
    unfold.textContent = isWhole ? "Fold" : "Unfold";
    chips.forEach((chip, i) => chip.setAttribute("aria-pressed", focus.includes(errors[i])));
    drawSentence(figure, sentence, focus, isWhole);
  };
  unfold.onclick = () => { isWhole = !isWhole; draw(); };
  chips.forEach((chip, i) => { chip.onclick = () => { [focus, isWhole] = [[errors[i]], false]; draw(); }; });
  draw();
}

// A sentence is clear if it has few other errors, and a few words of context.
function rank(sentence) {
  const errors = sentence.findings.filter(finding => finding.table === "type");
  const size = sentence.words.length, order = byId("order").value;
  if (order === "file") return sentence.number;
  if (order === "worst") return -errors.reduce((sum, finding) => sum + finding.cost, 0);
  const isUntyped = !chosen && errors.every(finding => finding.name === "other");
  return Math.max(size, 12 - size) + 6 * Math.max(errors.length, 1) + 1000 * isUntyped;
}

function update() {
  const word = byId("word").value.trim().toLowerCase();
  byId("heading").textContent = chosen ? `${TABLES[chosen.table]}: ${chosen.name}` : "All errors";
  for (const row of document.querySelectorAll("button.row")) {
    row.setAttribute("aria-pressed", row.dataset.table === chosen?.table && row.dataset.name === chosen?.name);
  }
  const matching = data.sentences.filter(sentence => sentence.findings.some(isWanted)
    && (!word || sentence.words.some(form => form.toLowerCase().includes(word))));
  showList(matching.map(each => [rank(each), each]).sort((a, b) => a[0] - b[0]).map(pair => pair[1]));
}

function choose(row) {
  chosen = row && row.table === chosen?.table && row.name === chosen?.name ? null : row;
  update();
  if (byId("controls").getBoundingClientRect().top < 1) byId("columns").scrollIntoView();
}

// Moves the focus to the next or the previous of some elements.
function step(query, by) {
  const all = [...document.querySelectorAll(query)].filter(each => each.checkVisibility());
  const place = all.findIndex(each => each.contains(document.activeElement));
  const next = all[place < 0 ? 0 : place + by];
  next?.focus({ preventScroll: true });
  next?.scrollIntoView({ block: "nearest" });
}

const KEYS = {
  j: () => step("article", 1),
  k: () => step("article", -1),
  u: () => (document.activeElement.closest("article") ?? document).querySelector(".unfold")?.click(),
  n: () => byId("next").click(),
  p: () => byId("previous").click(),
  t: () => document.querySelector("nav button[aria-pressed=true], nav summary").focus(),
  "/": () => byId("word").focus(),
  Escape: () => { byId("word").value = ""; choose(null); byId("heading").focus(); },
};

document.onkeydown = event => {
  const isTyping = event.target.matches?.("input, select") && event.key !== "Escape";
  const arrow = event.target.closest?.("nav") && { ArrowDown: 1, ArrowUp: -1 }[event.key];
  if (isTyping || event.ctrlKey || event.metaKey || event.altKey || !(arrow || KEYS[event.key])) return;
  event.preventDefault();
  if (arrow) step("nav summary, nav button", arrow); else KEYS[event.key]();
};

const choices = [["", "either system"], ...data.systems.map(({ name }, i) => [i, `only ${name}`]), ["both", "both"]];
choices.forEach(([value, text]) => { add(byId("who"), "option", text).value = value; });
byId("who-label").hidden = !data.systems[1];
const showList = pagedList(showSentence);
byId("word").oninput = byId("order").onchange = byId("who").onchange = update;
showTables(choose);
update();
