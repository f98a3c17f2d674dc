"use strict";
// Draws the trees of a page. Two trees that share their word positions line up.

const SVG = "http://www.w3.org/2000/svg";
const ruler = document.createElement("canvas").getContext("2d");

function textWidth(text, size) {
  ruler.font = `bold ${size}px Helvetica, Arial, sans-serif`;
  return ruler.measureText(text).width;
}

function shape(parent, name, attributes, text) {
  const node = parent.appendChild(document.createElementNS(SVG, name));
  for (const [key, value] of Object.entries(attributes)) node.setAttribute(key, value);
  if (text !== undefined) node.textContent = text;
  return node;
}

// The middle of each word and of each gap, and the total width.
function wordPositions(words, trees) {
  let edge = 8;
  const gaps = [edge];
  const xs = words.map((word, i) => {
    const labels = trees.map(tree => Math.max(
      textWidth(tree.labels[i], 12) + (tree.heads ? 6 : 0), textWidth(tree.tags?.[i] ?? "", 10),
    ));
    const width = Math.max(textWidth(word, 13), 20, ...labels);
    edge += width + 6;
    gaps.push(edge - 3);
    return edge - 6 - width / 2;
  });
  return { xs, gaps, width: edge + 16 };
}

// The lowest level from `level` on at which low..high is free.
function claim(taken, level, low, high) {
  while ((taken[level] ??= []).some(([a, b]) => a < high && low < b)) level++;
  taken[level].push([low, high]);
  return level;
}

// Empty elements stand beneath the gaps between the words. Returns how far down they reach.
// `points` has those of the overt nodes.
function drawLinks(lines, texts, tree, points, positions, mark) {
  const taken = [], empties = tree.empties ?? [];
  for (const empty of empties) {
    const half = textWidth(empty.label, 10) / 2 + 2;
    const x = Math.max(half, Math.min(positions.gaps[empty.position] ?? Infinity, positions.width - half));
    const y = 15 + 13 * claim(taken, 0, x - half, x + half);
    points.push({ x, y });
    shape(texts, "text", { x, y, class: `empty ${empty.wrong ? mark : ""}` }, empty.label);
  }
  const curve = (from, to, wrong, label) => {
    const start = points[from], end = points[to], kind = wrong ? mark : "";
    if (!start || !end) return;
    const x = (start.x + end.x) / 2 + (Math.abs(start.x - end.x) < 20 ? 30 : 0);
    const y = label === undefined ? Math.max(start.y, end.y) + 14 : Math.min(start.y, end.y) - 22;
    const d = `M${start.x},${start.y + 2}Q${x},${y} ${end.x},${end.y + 2}m-2,0a2,2 0 1,0 0,-.01`;
    shape(lines, "path", { d, class: `link ${kind}` });
    const middle = { x: (start.x + 2 * x + end.x) / 4, y: (start.y + 2 * y + end.y) / 4 + 4 };
    if (label) shape(texts, "text", { ...middle, class: `empty ${kind}` }, label);
  };
  empties.forEach((empty, i) => curve(tree.labels.length + i, empty.antecedent, empty.wrong));
  for (const edge of tree.edges ?? []) curve(edge.child, edge.parent, edge.wrong, edge.label);
  return taken.length ? 12 + 13 * taken.length : 0;
}

// Both drawers put the words on y = 0, and return how far they reach above and below.
function drawPhrases(lines, texts, tree, positions, mark) {
  const { xs } = positions, wrong = new Set(tree.wrong), taken = [], pitch = 26;
  const children = tree.labels.map(() => []);
  const places = xs.map(x => ({ x, level: 0 }));
  tree.labels.forEach((label, i) => {
    if (i >= xs.length) {
      const below = children[i].map(child => places[child]);
      const low = Math.min(...below.map(p => p.x)), high = Math.max(...below.map(p => p.x));
      const x = (low + high) / 2, half = textWidth(label, 12) / 2;
      const from = 1 + Math.max(...below.map(p => p.level));
      places[i] = { x, level: claim(taken, from, Math.min(low, x - half), Math.max(high, x + half)) };
      const y = -14 - pitch * places[i].level;
      const d = below.map(p => `M${x},${y + 3}v5H${p.x}V${-25 - pitch * p.level}`).join("");
      shape(lines, "path", { d, class: wrong.has(i) ? mark : "" });
    }
    const kind = `${i < xs.length && !positions.folded?.has(i) ? "tag" : ""} ${wrong.has(i) ? mark : ""}`.trim();
    shape(texts, "text", { x: places[i].x, y: -14 - pitch * places[i].level, class: kind }, label);
    if (tree.parents[i] >= 0) children[tree.parents[i]].push(i);
  });
  const points = places.map(({ x, level }) => ({ x, y: -14 - pitch * level }));
  const above = (tree.edges ? 42 : 30) + pitch * Math.max(taken.length - 1, 0);
  return [above, drawLinks(lines, texts, tree, points, positions, mark)];
}

function drawArcs(lines, texts, tree, { xs }, mark) {
  const wrong = new Set(tree.wrong), heights = xs.map(() => 0), pitch = 17;
  const span = i => (tree.heads[i] ? Math.abs(tree.heads[i] - 1 - i) : xs.length);
  let top = 1;
  for (const i of [...xs.keys()].sort((a, b) => span(a) - span(b))) {
    if (tree.heads[i] === null) continue;
    const kind = wrong.has(i) ? mark : "", head = tree.heads[i] - 1, x = xs[i];
    const [low, high] = head < 0 ? [0, xs.length] : [Math.min(head, i), Math.max(head, i)];
    const level = 1 + Math.max(0, ...heights.slice(low, high)), y = -18 - pitch * level;
    if (head >= 0) heights.fill(level, low, high);
    top = Math.max(top, level);
    const start = head < 0 ? x : xs[head] + (head < i ? 5 : -5);
    const d = `M${start},${head < 0 ? y : -15}V${y}H${x}V-15m-3,-5l3,5l3,-5`;
    shape(lines, "path", { d, class: kind });
    shape(texts, "text", { x: (start + x) / 2, y: y + 4, class: kind }, tree.labels[i]);
  }
  tree.tags?.forEach((tag, i) => {
    shape(texts, "text", { x: xs[i], y: 14, class: `tag ${tree.wrongTags.includes(i) ? mark : ""}` }, tag);
  });
  return [30 + pitch * top, tree.tags ? 12 : 0];
}

function drawTree(tree, words, positions, mark) {
  const svg = document.createElementNS(SVG, "svg");
  const lines = shape(svg, "g", {}), texts = shape(svg, "g", {});
  const [above, below] = (tree.heads ? drawArcs : drawPhrases)(lines, texts, tree, positions, mark);
  words.forEach((word, i) => {
    const x = positions.xs[i], isFolded = positions.folded?.has(i), width = textWidth(word, 13);
    if (isFolded) shape(lines, "rect", { x: x - width / 2, y: -11, width, height: 15, rx: 3 });
    shape(texts, "text", { x, y: 0, class: isFolded ? "word folded" : "word" }, word);
  });
  svg.setAttribute("viewBox", `0 ${-above} ${positions.width} ${above + below + 6}`);
  svg.setAttribute("width", positions.width);
  svg.setAttribute("height", above + below + 6);
  return svg;
}
