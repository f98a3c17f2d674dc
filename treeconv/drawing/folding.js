// Reduces the trees of one sentence to what shows its errors.
// A side is a tree with its `marked` nodes or words. A column is a word or a folded run of words.

function abridged(words) {
  const text = words.join(" ");
  return words.length < 3 || text.length < 19 ? text : `${words[0]} \u2026 ${words.at(-1)}`;
}

const wordColumn = (words, i) => ({ first: i, last: i, text: words[i] });
const foldedColumn = (words, first, last) => (
  { first, last, text: abridged(words.slice(first, last + 1)), isFolded: true }
);

// The words of each node, and how many marked nodes are beneath it or are itself.
function extents({ tree, marked }, size) {
  const nodes = tree.labels.map((_, i) => (
    { first: i < size ? i : size, last: i < size ? i : -1, size: +(i < size), marks: +marked.has(i) }
  ));
  tree.parents.forEach((parent, i) => {
    if (parent < 0) return;
    const node = nodes[i], above = nodes[parent];
    above.first = Math.min(above.first, node.first);
    above.last = Math.max(above.last, node.last);
    above.size += node.size;
    above.marks += node.marks;
  });
  return nodes;
}

// The unbroken phrases that all trees have and that pass `test`: each with its node in every tree.
function commonPhrases(sides, size, test) {
  const tables = sides.map(side => {
    const table = new Map();
    side.extents.forEach((node, i) => {
      const isUnbroken = node.last - node.first + 1 === node.size;
      if (i < size || !isUnbroken || side.marked.has(i) || !test(node, side)) return;
      table.set(`${node.first} ${node.last} ${side.tree.labels[i]}`, i);
    });
    return table;
  });
  return [...tables[0]].filter(([key]) => tables.every(table => table.has(key))).map(([key, i]) => (
    { ...sides[0].extents[i], nodes: tables.map(table => table.get(key)) }
  ));
}

// Cuts out the lowest right phrase around the marks, and folds the right phrases within it.
function foldPhrases(words, sides, isWhole) {
  const size = words.length;
  sides.forEach(side => { side.extents = extents(side, size); });
  const common = test => (isWhole ? [] : commonPhrases(sides, size, test));
  const top = common((node, side) => node.marks === side.marked.size && node.size > 1)
    .sort((a, b) => a.size - b.size)[0];
  const folds = new Map();
  for (const phrase of common(node => !node.marks && node.size > 1)) {
    if (phrase.size >= (folds.get(phrase.first)?.size ?? 0)) folds.set(phrase.first, phrase);
  }
  const columns = [];
  for (let i = top?.first ?? 0; i <= (top?.last ?? size - 1); i = columns.at(-1).last + 1) {
    const fold = folds.get(i), fits = fold && fold.size < (top?.size ?? Infinity);
    columns.push(fits ? { ...foldedColumn(words, i, fold.last), nodes: fold.nodes } : wordColumn(words, i));
  }
  const trees = sides.map(({ tree, wrong }, t) => {
    const kept = columns.map(column => column.nodes?.[t] ?? column.first), above = new Set();
    for (let node of kept) {
      while (node !== top?.nodes[t] && (node = tree.parents[node]) >= 0 && !above.has(node)) above.add(node);
    }
    kept.push(...[...above].sort((a, b) => a - b));
    const places = new Map(kept.map((node, place) => [node, place]));
    return {
      ...(isWhole ? tree : {}),
      labels: kept.map(node => tree.labels[node] + (tree.functions?.[node] ? `-${tree.functions[node]}` : "")),
      parents: kept.map(node => places.get(tree.parents[node]) ?? -1),
      wrong: [...wrong].filter(node => places.has(node)).map(node => places.get(node)),
    };
  });
  return { columns, trees };
}

// Keeps the marked words with their heads, and the arcs among those.
function foldArcs(words, sides, isWhole) {
  const kept = new Set(isWhole ? words.keys() : sides.flatMap(side => [...side.marked]));
  for (const word of [...kept]) {
    for (const { tree } of sides) if (tree.heads[word]) kept.add(tree.heads[word] - 1);
  }
  const columns = [], first = Math.min(...kept), last = Math.max(...kept);
  for (let i = Math.max(first - 1, 0); i <= Math.min(last + 1, words.length - 1); i = columns.at(-1).last + 1) {
    let end = i;
    while (i > first && !kept.has(i) && end < last && !kept.has(end + 1)) end++;
    columns.push(end > i ? foldedColumn(words, i, end) : wordColumn(words, i));
  }
  const places = new Map(columns.map((column, place) => [column.first, place]));
  const trees = sides.map(({ tree, wrong, wrongTags }) => {
    const isShown = i => kept.has(i) && (tree.heads[i] === 0 || kept.has(tree.heads[i] - 1));
    const placesOf = nodes => [...nodes].filter(i => kept.has(i)).map(i => places.get(i));
    return {
      labels: columns.map(({ first: i }) => (isShown(i) ? tree.labels[i] : "")),
      heads: columns.map(({ first: i }) => (isShown(i) ? tree.heads[i] && places.get(tree.heads[i] - 1) + 1 : null)),
      tags: columns.map(column => (column.isFolded ? "" : tree.tags[column.first])),
      wrong: placesOf(wrong),
      wrongTags: placesOf(wrongTags),
    };
  });
  return { columns, trees };
}
