// Fills the page of `treeconv diff` from its data.

function showOverview() {
  byId("totals").textContent = data.totals;
  const table = byId("summary"), header = add(table, "tr");
  add(header, "th", "change");
  add(header, "th", "times", "number");
  data.summary.forEach(([sort]) => add(byId("labels"), "option", sort));
  for (const [sort, count] of data.summary.slice(0, MOST_ROWS)) {
    const row = add(table, "tr");
    add(add(row, "td"), "button", sort).onclick = () => {
      byId("label").value = sort;
      filter();
      byId("controls").scrollIntoView();
    };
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
  showTrees(article, ["old", "new"].map((name, i) => {
    const tree = trees[i], words = tree.words;
    return { name, tree, words, positions: wordPositions(words, hasSameWords ? trees : [tree]) };
  }));
}

function filter() {
  const word = byId("word").value.trim().toLowerCase(), sort = byId("label").value.trim();
  const hasWord = tree => tree.words.some(form => form.toLowerCase().includes(word));
  showList(data.sentences.filter(sentence => (!word || hasWord(sentence.old) || hasWord(sentence.new))
    && (!sort || sentence.sorts.some(each => each.includes(sort)))));
}

const showList = pagedList(showSentence);
byId("word").oninput = byId("label").oninput = filter;
showOverview();
filter();
