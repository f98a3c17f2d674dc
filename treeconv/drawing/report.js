// Fills the report page from its data.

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
  showPair(article, ["gold", "predicted"].map(name => (
    { name, tree: sentence[name], words: sentence.words, positions }
  )));
}

const isWrongIn = (tree, label) => tree && tree.wrong.some(i => tree.labels[i] === label);

showOverview();
showSentences(
  [...data.sentences].sort((a, b) => b.errors - a.errors), showSentence,
  sentence => sentence.words,
  (sentence, label) => isWrongIn(sentence.gold, label) || isWrongIn(sentence.predicted, label),
);
