// Fills the report's scores, its chart of error types, and the tables that lead to sentences.

const UNIT = data.metric === "F1" ? "bracket" : "arc";
const TABLES = {
  type: "Error types",
  label: data.metric === "F1" ? "Wrong brackets by category" : "Wrong arcs by gold label",
  confusion: data.metric === "F1" ? "Confused categories" : "Confused labels",
  function: "Wrong functions",
  tag: "Wrong tags",
  empty: "Empty elements",
  secondary: "Secondary edges",
};

for (const sentence of data.sentences) {
  sentence.findings = sentence.parses.flatMap((parse, system) => parse.findings.map(
    ([table, name, cost, gold, predicted, isShared]) => ({ table, name, cost, gold, predicted, isShared, system }),
  ));
}

function addSystem(parent, system) {
  const cell = add(parent, "th", data.systems[system].name);
  cell.prepend(add(cell, "span", "", `swatch system${system}`));
}

function showScores() {
  const table = byId("scores"), header = add(table, "tr");
  add(header, "th", `${data.sentences.length} sentences${data.gold && ` of ${data.gold}`}`);
  data.systems[0].headlines.forEach(([name]) => add(header, "th", name, "number"));
  if (data.systems[1]) add(header, "th", "sentences where it is better", "number");
  data.systems.forEach(({ headlines }, system) => {
    const row = add(table, "tr");
    addSystem(row, system);
    headlines.forEach(([, value]) => add(row, "td", value, "number"));
    const isBetter = ({ parses }) => parses[system].score > parses[1 - system].score;
    if (data.systems[1]) add(row, "td", data.sentences.filter(isBetter).length, "number");
  });
  byId("conventions").textContent = `Conventions: ${data.conventions}`;
}

function section(title, isOpen = false) {
  const details = add(byId("tables"), "details");
  add(details, "summary", title);
  details.open = isOpen;
  return details;
}

// One row for each name: a button with a bar for each system.
function showChart(table, choose) {
  const sums = new Map();
  for (const sentence of data.sentences) {
    for (const finding of sentence.findings.filter(each => each.table === table)) {
      if (!sums.has(finding.name)) sums.set(finding.name, data.systems.map(() => ({ errors: 0, cost: 0 })));
      sums.get(finding.name)[finding.system].errors++;
      sums.get(finding.name)[finding.system].cost += finding.cost;
    }
  }
  if (!sums.size) return;
  const most = counts => Math.max(...counts.map(each => each.cost));
  const rows = [...sums].sort((a, b) => most(b[1]) - most(a[1])), longest = most(rows[0][1]);
  if (table === "type") rows.sort((a, b) => (a[0] === "other") - (b[0] === "other"));
  const details = section(TABLES[table], table === "type");
  if (table === "type") add(details, "small", `Wrong ${UNIT}s, and in parentheses the errors that cause them`);
  const addRows = some => some.forEach(([name, counts]) => {
    const button = add(details, "button", "", "row");
    Object.assign(button.dataset, { table, name });
    add(button, "span", name, "name");
    const bars = add(button, "span", "", "bars");
    counts.forEach(({ errors, cost }, system) => {
      const line = add(bars, "span", "", "line");
      add(line, "span", "", `bar system${system}`).style.width = `${(110 * cost) / longest}px`;
      add(line, "span", table === "type" ? `${cost} (${errors})` : cost);
    });
    button.onclick = () => choose({ table, name });
  });
  addRows(rows.slice(0, MOST_ROWS));
  if (rows.length <= MOST_ROWS) return;
  const more = add(details, "button", `${rows.length - MOST_ROWS} more`, "link");
  more.onclick = () => {
    addRows(rows.slice(MOST_ROWS));
    more.nextSibling.focus();
    more.remove();
  };
}

// `rowsOf` gives a system's rows as a name, some cells and a score, or else why it has none.
function showFigures(title, headers, rowsOf) {
  const table = add(section(title), "table"), bySystem = data.systems.map(rowsOf);
  const header = add(table, "tr");
  headers.forEach((text, i) => add(header, "th", text, i ? "number" : ""));
  data.systems.forEach((_, system) => add(add(header, "th", "", "number"), "span", "", `swatch system${system}`));
  const remark = bySystem.find(rows => typeof rows === "string");
  if (remark) add(add(table, "tr"), "td", remark);
  const scores = bySystem.map(rows => new Map(Array.isArray(rows) ? rows.map(row => [row[0], row.at(-1)]) : []));
  for (const cells of bySystem.find(Array.isArray) ?? []) {
    const row = add(table, "tr");
    cells.slice(0, -1).forEach((text, i) => add(row, "td", text, i ? "number" : ""));
    for (const score of scores.map(each => each.get(cells[0]) ?? "n/a")) {
      add(row, "td", typeof score === "number" ? score.toFixed(1) : score, "number");
    }
  }
}

function showTables(choose) {
  showScores();
  Object.keys(TABLES).forEach(table => showChart(table, choose));
  for (const title of Object.keys(data.systems[0].breakdowns)) {
    const metric = title === "sentence length" ? data.metric : "F1";
    showFigures(`${metric} by ${title}`, ["", "gold"], system => system.breakdowns[title]);
  }
  showFigures("All scores", [""], system => system.summary);
}
