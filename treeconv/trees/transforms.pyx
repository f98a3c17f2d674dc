"""Changes to phrase structure: closing gaps and stripping annotation."""

from libcpp.algorithm cimport sort
from libcpp.utility cimport pair

from treeconv.trees.empties cimport is_bare_trace, without_index
from treeconv.trees.escapes cimport find_field, unquote
from treeconv.trees.phrases cimport PHRASE, NodeData, Secondary
from treeconv.trees.text cimport Buffer, Text


cdef int lower_strays(Tree tree) except -1:
    """Move words and wordless phrases from the root into the gap they stand in."""
    cdef NodeData* nodes = tree._nodes.data()
    cdef int count = tree._nodes.size(), i, at, left = 0, right, moved = 0
    cdef vector[int] stray = vector[int](count, 0), depth = vector[int](count, 0), waiting
    for i in range(count - 2, -1, -1):
        at = tree._order[i]
        depth[at] = depth[nodes[at].parent] + 1
        if nodes[at].parent:
            stray[at] = stray[nodes[at].parent]
        elif nodes[at].child < 0 or not nodes[at].words:
            stray[at] = at
    for at in tree._leaves:
        if stray[at]:
            waiting.push_back(stray[at])
            continue
        right = at
        while waiting.size() and left != right:
            if depth[left] > depth[right]:
                left = nodes[left].parent
            else:
                right = nodes[right].parent
        for i in waiting:
            moved += nodes[i].parent != left
            nodes[i].parent = left
        waiting.clear()
        left = at
    tree.link()
    return moved


cdef int close_gaps(Tree tree, const vector[int]& head_child) except -1:
    """Make `tree` continuous without reordering words; return how many nodes moved.

    Each phrase keeps the unbroken run of children around its head and hands the rest to its
    parent (Boyd 2007).
    """
    cdef int moved = lower_strays(tree), at, i, start, end, child
    cdef NodeData* nodes = tree._nodes.data()
    cdef vector[vector[int]] raised = vector[vector[int]](tree._nodes.size())
    cdef vector[char] was_moved = vector[char](tree._nodes.size(), 0)
    cdef vector[pair[int, int]] run
    for at in tree._order:
        if not at or nodes[at].child < 0:
            continue
        run.clear()
        child = nodes[at].child
        while child >= 0:
            run.push_back(pair[int, int](nodes[child].first, child))
            child = nodes[child].sibling
        for child in raised[at]:
            run.push_back(pair[int, int](nodes[child].first, child))
        raised[at].clear()
        raised[at].shrink_to_fit()
        sort(run.begin(), run.end())
        start = 0
        for i in range(<int>run.size()):
            if run[i].second == head_child[at]:
                start = i
        end = start
        while start and nodes[run[start - 1].second].last + 1 == run[start].first:
            start -= 1
        while end + 1 < <int>run.size() and nodes[run[end].second].last + 1 == run[end + 1].first:
            end += 1
        for i in range(<int>run.size()):
            if not start <= i <= end:
                child = run[i].second
                moved += not was_moved[child]
                was_moved[child] = True
                nodes[child].parent = nodes[at].parent
                raised[nodes[at].parent].push_back(child)
        nodes[at].first = run[start].first
        nodes[at].last = nodes[run[end].second].last
    tree.link()
    return moved


cdef Tree without(Tree tree, const vector[char]& dropped):
    """Return a copy that lacks the marked leaves, and the phrases which held nothing else."""
    cdef Tree result = tree.copy()
    cdef int count = tree._nodes.size(), at
    cdef vector[int] place = vector[int](count, 0)
    cdef Secondary edge
    for at in tree._order:
        if at and (place[at] or (tree._nodes[at].child < 0 and not dropped[at])):
            place[at] = place[tree._nodes[at].parent] = 1
    place[0] = 0
    result._nodes.resize(1)
    for at in range(1, count):
        if place[at]:
            place[at] = result._nodes.size()
            result._nodes.push_back(tree._nodes[at])
    for at in range(1, <int>result._nodes.size()):
        result._nodes[at].parent = place[result._nodes[at].parent]
    result._leaves.clear()
    for at in tree._leaves:
        if place[at]:
            result._leaves.push_back(place[at])
    result._secondary.clear()
    for edge in tree._secondary:
        if (place[edge.child] or not edge.child) and (place[edge.parent] or not edge.parent):
            edge.child, edge.parent = place[edge.child], place[edge.parent]
            result._secondary.push_back(edge)
    result.link()
    return result


cdef bint strip_trace_function(Tree tree, NodeData* node) except? -1:
    cdef Text label = node.category, kept = label.head(label.find(c'-'))
    cdef Text index = label.tail(without_index(label).size)
    cdef Buffer out
    if not is_bare_trace(node) or kept.size + index.size >= label.size:
        return False
    out.put(kept)
    out.put(index)
    node.category = tree._pool.keep(out.text())
    return True


cdef bint strip_suffix(Tree tree, NodeData* node) except? -1:
    """Remove what stood behind a semicolon, as in NP;*OB1*."""
    cdef Text fields = node.extra, field
    cdef Buffer kept
    if not find_field(fields, "Suffix", &field):
        return False
    while fields.size:
        field = fields.take(c'|')
        if not field.starts("Suffix="):
            kept.add("|" if kept.size else "")
            kept.put(field)
    node.extra = tree._pool.keep(kept.text())
    return True


def strip(Tree tree not None, what, notes):
    """Return a copy without the kinds in `what`: "empties", "functions", "indices" and
    "secondary".
    """
    cdef vector[char] dropped = vector[char](tree._nodes.size(), 0)
    cdef bint functions = "functions" in what, indices = "indices" in what
    cdef int at, empty_count = 0, function_count = 0, index_count = 0
    cdef NodeData* node
    if "empties" in what:
        for at in tree._leaves:
            dropped[at] = not tree._nodes[at].words
            empty_count += dropped[at]
    cdef Tree result = without(tree, dropped)
    for at in result._order:
        node = &result._nodes[at]
        if functions:
            function_count += (
                (node.function.size > 0) | strip_suffix(result, node)
                | strip_trace_function(result, node)
            )
            node.function = Text()
        if indices and node.kind == PHRASE and node.index.size:
            node.index = Text()
            index_count += 1
        elif indices and (node.category.equals("-NONE-") or is_bare_trace(node)):
            index_count += without_index(node.word).size < node.word.size
            node.word = without_index(node.word)
            if not node.category.equals("-NONE-"):  # a bare trace, as in (WNP-1 0)
                index_count += without_index(node.category).size < node.category.size
                node.category = without_index(node.category)
    notes.count("empty elements stripped", empty_count)
    notes.count("secondary edges stripped with them",
                tree._secondary.size() - result._secondary.size())
    if "secondary" in what:
        notes.count("secondary edges stripped", result._secondary.size())
        result._secondary.clear()
    notes.count("functions stripped", function_count)
    notes.count("indices stripped", index_count)
    return result


def with_whole_tags(sentence):
    """Return the sentence, or a copy whose tags hold their functions and suffixes, as
    in the file.
    """
    cdef Tree tree
    cdef NodeData* node
    cdef Buffer tag
    cdef Text suffix
    cdef int at
    if not isinstance(sentence, Tree) or "dialect" not in sentence._meta:
        return sentence
    tree = (<Tree>sentence).copy()
    for at in tree._leaves:
        node = &tree._nodes[at]
        tag.clear()
        tag.put(node.category)
        if node.function.size:
            tag.byte(c'-')
            tag.put(node.function)
        if find_field(node.extra, "Suffix", &suffix):
            tag.byte(c';')
            tag.put(unquote(&tree._pool, suffix))
        node.category = tree._pool.keep(tag.text())
    return tree
