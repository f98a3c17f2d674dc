// Fills the page of `treeconv diff` from its data.

function showOverview() {
  byId("files").textContent = data.totals;
  const table = panel("Commonest changes", ["change", " times"]);
  data.summary.forEach(([sort]) => add(byId("labels"), "option", sort));
  for (const [sort, count] of data.summary.slice(0, MOST_ROWS)) {
    const row = add(table, "tr");
    addLabel(row, sort);
    add(row, "td", count, "number");
  }
}

function showSentence(sentence) {
  const article = add(byId("sentences"), "article");
  const place = sentence.file ? ` (${sentence.file}, line ${sentence.line})` : "";
  add(article, "h3", `Sentence ${sentence.name}${place}`);
  sentence.changes.forEach(change => add(article, "p", change));
  const trees = [sentence.old, sentence.new];
  const hasSameWords = JSON.stringify(trees[0].words) === JSON.stringify(trees[1].words);
  showPair(article, ["old", "new"].map((name, i) => {
    const tree = trees[i], words = tree.words;
    return { name, tree, words, positions: wordPositions(words, hasSameWords ? trees : [tree]) };
  }));
}

showOverview();
showSentences(
  data.sentences, showSentence,
  sentence => [...sentence.old.words, ...sentence.new.words],
  (sentence, sort) => sentence.sorts.some(each => each.includes(sort)),
);
