"""Binarize a tree from its heads outwards, and undo that."""

from libcpp.vector cimport vector

from treeconv.encoding.binarization.record cimport (
    apply_record,
    attach_record,
    detach_record,
    number_phrases,
    extract_record,
)
from treeconv.formats.brackets.labels cimport join_label, split_label
from treeconv.heads.finder cimport HeadRules
from treeconv.trees.editing cimport (
    fields_of,
    copy_to_pool,
    move,
    name_new_nodes,
    remove,
    set_fields,
)
from treeconv.trees.empties cimport is_empty_element
from treeconv.trees.growing cimport fill
from treeconv.trees.phrases cimport EMPTY, PHRASE, NodeData, Secondary, Tree
from treeconv.trees.text cimport Buffer, Text, to_str

from treeconv.encoding.binarization import labels


cdef int set_category(Tree tree, int at, str category) except -1:
    """Set a node's category, also in the label as a bracket file has spelled it."""
    old = to_str(tree._nodes[at].category)
    if category == old:
        return 0
    tree._nodes[at].category = copy_to_pool(tree, category)
    if tree._nodes[at].extra.size:
        fields = fields_of(tree, at)
        if fields.get("Spelling", "\0").startswith(old) and "Spelling" in fields:
            fields["Spelling"] = category + fields["Spelling"][len(old):]
            set_fields(tree, at, fields)
    return 0


cdef class Binarizer:
    """Binarizes trees.

    `horizontal` and `vertical` are the orders of Markovization, and a `horizontal` of None keeps
    all sisters in the labels.
    """

    cdef object horizontal, notes
    cdef int vertical
    cdef bint collapses
    # Of the current tree, by node:
    cdef Tree tree
    cdef vector[int] head_child
    cdef vector[char] is_metadata  # metadata, which is no part of the sentence and stays as it is
    cdef vector[char] collapsed  # into its parent
    cdef list names  # as context

    def __init__(self, horizontal, int vertical, bint collapses, notes):
        self.horizontal, self.vertical, self.collapses = horizontal, vertical, collapses
        self.notes = notes

    def binarized(self, Tree original not None, HeadRules rules not None):
        """Return a binarized copy of a tree."""
        cdef Tree tree = original.copy()
        cdef int i, at, parent, size = tree._nodes.size()
        cdef bint is_brackets = tree._traits.is_bracketed
        self.tree = tree
        rules.find_with_root(tree, self.head_child)
        self.mark_metadata()
        self.mark_collapsed(is_brackets)
        record = {} if is_brackets else extract_record(tree, self.collapsed)
        self.names = [labels.context_name(to_str(tree._nodes[at].category)) for at in range(size)]
        self.names[0] = self.names[0] if tree._nodes[0].category.size else "ROOT"
        ancestors = [()] * size  # the categories of each node's ancestors, the nearest first
        for i in range(size - 1, -1, -1):
            at = tree._order[i]
            parent = tree._nodes[at].parent
            if at and self.vertical > 1:
                ancestors[at] = (self.names[parent], *ancestors[parent])[:self.vertical - 1]
        for i in range(size):
            at = tree._order[i]
            if tree._nodes[at].kind == PHRASE and not self.collapsed[at]:
                self.rebuild(at, ancestors[at], is_brackets)
        if tree._traits.is_xml:
            name_new_nodes(tree, size)
        self.collapsed.resize(tree._nodes.size())
        remove(tree, self.collapsed)
        if not is_brackets:
            if not tree._traits.is_xml:
                number_phrases(tree)
            attach_record(tree, record)
        self.tree = None
        return tree

    cdef int mark_metadata(self) except -1:
        cdef const NodeData* nodes = self.tree._nodes.data()
        cdef int at
        fill(self.is_metadata, self.tree._nodes.size(), True)
        for at in self.tree._order:
            if nodes[at].child < 0 and at:
                self.is_metadata[at] = (
                    nodes[at].kind == EMPTY and not is_empty_element(self.tree, at)
                )
            if at and not self.is_metadata[at]:
                self.is_metadata[nodes[at].parent] = False
        return 0

    cdef int mark_collapsed(self, bint is_brackets) except -1:
        """Mark the unary phrases that collapse into their parents. Tags and the root never do."""
        cdef const NodeData* nodes = self.tree._nodes.data()
        cdef vector[char] is_linked = vector[char](self.tree._nodes.size())
        cdef Secondary edge
        cdef int at, parent, left = 0
        fill(self.collapsed, self.tree._nodes.size(), False)
        for edge in self.tree._secondary:
            is_linked[edge.child] = is_linked[edge.parent] = True
        for at in range(1, self.tree._nodes.size() if self.collapses else 1):
            parent = nodes[at].parent
            if not parent or nodes[at].child < 0 or nodes[parent].leaves > nodes[at].leaves:
                continue
            if is_linked[at] or (is_brackets and (
                nodes[at].extra.size | nodes[at].lemma.size | nodes[at].morph.size
            )):
                left += 1
            else:
                self.collapsed[at] = not self.is_metadata[at]
        self.notes.count(
            "unary phrases not collapsed, as they have secondary edges or annotations", left
        )
        return 0

    cdef int rebuild(self, int top, tuple ancestors, bint is_brackets) except -1:
        """Give a phrase its label, and the children of the lowest that collapses into it."""
        cdef Tree tree = self.tree
        cdef NodeData* node
        cdef int lowest = top
        added = parents = ""
        while tree._nodes[lowest].child >= 0 and self.collapsed[tree._nodes[lowest].child]:
            lowest = tree._nodes[lowest].child
            node = &tree._nodes[lowest]
            added += labels.collapsed_suffix(
                to_str(node.category), to_str(node.function), to_str(node.index)
            )
        if ancestors and not self.is_metadata[top]:
            parents = f"^<{','.join(ancestors)}>"
        if top:
            category, added = to_str(tree._nodes[top].category), added + parents
            set_category(
                tree, top, labels.escape_category(category, is_brackets and bool(added)) + added
            )
        if not self.is_metadata[top]:
            self.join_children(top, lowest, parents)
        return 0

    cdef int join_children(self, int top, int lowest, str parents) except -1:
        """Binarize one phrase. The head joins its right sisters first, and then its left ones."""
        cdef Tree tree = self.tree
        cdef vector[int] children
        cdef int child = tree._nodes[lowest].child, i, head = 0, below, new, start = 0, end
        while child >= 0:
            children.push_back(child)
            tree._nodes[child].parent = top
            child = tree._nodes[child].sibling
        end = children.size()
        if not top:  # a reader knows ID and CODE by their place beneath the root
            while start < end and self.is_metadata[children[start]]:
                start += 1
            while start < end and self.is_metadata[children[end - 1]]:
                end -= 1
        if end - start < 3:
            return 0
        head = start
        for i in range(start, end):
            head = i if children[i] == self.head_child[lowest] else head
        below, sisters = children[head], []
        stem = f"{self.names[lowest]}|<{self.names[below]}"
        for i in [*range(head + 1, end), *range(head - 1, start - 1, -1)][:-1]:
            sisters.append(self.names[children[i]])
            if self.horizontal is not None and len(sisters) > self.horizontal:
                del sisters[0]
            new = tree.add(PHRASE, top)
            tree._nodes[new].category = copy_to_pool(
                tree, f"{','.join([stem, *sisters])}>{parents}"
            )
            move(tree, below, new)
            move(tree, children[i], new)
            below = new
        return 0


def observe_phrases(Tree tree not None, style):
    """Pass the phrase labels of a bracketed tree to a `BinarizationDetector`."""
    cdef NodeData* node
    cdef size_t at
    for at in range(1, tree._nodes.size() if tree._traits.is_bracketed else 0):
        node = &tree._nodes[at]
        if node.kind == PHRASE:
            style.observe(to_str(node.category), to_str(node.function))


cdef int set_whole_label(Tree tree, int at, str label) except -1:
    cdef NodeData* node = &tree._nodes[at]
    fields = fields_of(tree, at)
    fields.pop("Spelling", None)
    node.category, node.function, node.index = copy_to_pool(tree, label), Text(), Text()
    if node.kind == PHRASE and not split_label(&tree._pool, node.category, node):
        fields["Spelling"] = label
    return set_fields(tree, at, fields)


def unbinarized_like_nltk(Tree original not None, categories):
    """Undo NLTK's `chomsky_normal_form` and `collapse_unary` on a tree in brackets.

    A tag such as `NP+PRP` is split only after the label of a phrase, since real tags may contain a
    plus too. `categories` are those of the treebank's phrases.
    """
    cdef Tree tree = original.copy()
    cdef int i, at, size = tree._nodes.size(), parent
    cdef vector[char] is_removed = vector[char](size)
    cdef Buffer label
    for i in range(size - 2, -1, -1):
        at = tree._order[i]
        parent = tree._nodes[at].parent
        if is_removed[parent]:
            parent = tree._nodes[at].parent = tree._nodes[parent].parent
        label.clear()
        join_label(&label, &tree._nodes[at])
        whole = fields_of(tree, at).get("Spelling") if tree._nodes[at].kind == PHRASE else None
        whole = whole or to_str(label.text())
        chain = labels.split_nltk_label(whole)
        if tree._nodes[at].kind != PHRASE:
            count = 0
            while count < len(chain) - 1 and labels.is_phrase(chain[count], categories):
                count += 1
            chain = [*chain[:count], "+".join(chain[count:])] if count else [whole]
        if not chain:
            is_removed[at] = tree._nodes[at].child >= 0
        elif chain != [whole]:
            for outer in chain[:-1]:
                parent = tree.add(PHRASE, parent)
                set_whole_label(tree, parent, outer)
            tree._nodes[at].parent = parent
            set_whole_label(tree, at, chain[-1])
    is_removed.resize(tree._nodes.size())
    remove(tree, is_removed)
    return tree


def unbinarized(Tree original not None, notes):
    """Return the tree without intermediate nodes, parent annotation and collapsed unary chains."""
    cdef Tree tree = original.copy()
    cdef int i, at, size = tree._nodes.size(), parent, new
    cdef vector[char] is_removed = vector[char](size)
    cdef vector[int] new_parent_of = vector[int](size)  # by node: the one that gets its children
    cdef bint is_changed = False
    cdef size_t k
    record = detach_record(tree)
    for i in range(size - 2, -1, -1):
        at = tree._order[i]
        new_parent_of[at] = at
        parent = tree._nodes[at].parent = new_parent_of[tree._nodes[at].parent]
        if tree._nodes[at].kind != PHRASE:
            continue
        label = to_str(tree._nodes[at].category)
        category, inner, is_intermediate = labels.split_label_of_binarized(label)
        is_changed |= category != label
        if category == label and labels.looks_binarized(label):
            notes.count("labels left as they are, with marks of another binarization (@NP, NP^S)")
        if tree._nodes[at].child < 0:
            if not (inner or is_intermediate):
                set_category(tree, at, category)
        elif is_intermediate:
            is_removed[at], new_parent_of[at] = True, parent
        else:
            set_category(tree, at, category)
            for category, function, index in inner:
                new = new_parent_of[at] = tree.add(PHRASE, new_parent_of[at])
                tree._nodes[new].category = copy_to_pool(tree, category)
                tree._nodes[new].function = copy_to_pool(tree, function)
                tree._nodes[new].index = copy_to_pool(tree, index)
    if not is_changed and record is None:
        return original
    for k in range(tree._secondary.size()):  # a restorer may have given them to new phrases
        if is_removed[tree._secondary[k].parent]:
            tree._secondary[k].parent = new_parent_of[tree._secondary[k].parent]
    is_removed.resize(tree._nodes.size())
    notes.count("secondary edges removed with their intermediate phrases", remove(tree, is_removed))
    if not tree._traits.is_bracketed:
        if not tree._traits.is_xml:
            number_phrases(tree)
        if not apply_record(tree, record):
            notes.count("trees changed since binarizing, whose node ids and order are not restored")
    return tree
