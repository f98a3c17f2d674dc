"""Write and read the labels of the two encoding schemes, which docs/encodings.md specifies.

The readers expect heads without cycles, and return how many labels they could not use in full.
"""

from libc.stdlib cimport abs
from libcpp.algorithm cimport sort
from libcpp.vector cimport vector

from treeconv.encoding.spines cimport FLOATING, SpineWord, SpinePhrase
from treeconv.trees.escapes cimport IN_LABEL, find_field, put_field, quote, unquote
from treeconv.trees.text cimport Buffer, Text, unless


cdef inline int put_value(Buffer* out, Text value) except -1:
    if value.size:
        quote(out, value, IN_LABEL)
    else:
        out.byte(c'-')


cdef inline Text get_value(Pool* pool, Text text) except *:
    return unquote(pool, unless(text, "-"))


cdef inline bint split(Text label, Text* fields) noexcept:
    """Return whether there are four fields, none of them empty. One slash may follow."""
    cdef int[4] ends
    cdef int i, start = 0, count = label.find_all(c'/', ends, 4)
    if count == 3:
        ends[3] = label.size
    elif count != 4 or ends[3] != label.size - 1:
        return False
    for i in range(4):
        fields[i], start = label.part(start, ends[i]), ends[i] + 1
    return fields[0].size and fields[1].size and fields[2].size and fields[3].size


cdef int write_spine(Spines spines, DependencyTree encoded) except -1:
    """Write each word's label in the scheme `spine`: function/edges/categories/level."""
    cdef Buffer out
    cdef SpineWord* link
    cdef int word, i, field
    for word in range(1, spines.words.size()):
        link = &spines.words[word]
        out.clear()
        put_value(&out, link.function)
        for field in range(2):
            out.byte(c'/')
            if not link.size:
                out.byte(c'_')
            for i in range(link.start, link.start + link.size):
                if i > link.start:
                    out.byte(c'|')
                put_value(&out, spines.steps[i].category if field else spines.steps[i].edge)
        out.byte(c'/')
        if link.level == FLOATING:
            out.byte(c'^')
        else:
            out.number(link.level)
        encoded._rows[word - 1].label = encoded._pool.keep(out.text())


cdef int read_spine(Spines spines, DependencyTree encoded, Pool* pool) except? -1:
    """Rebuild the spines from labels in the scheme `spine`."""
    cdef Text[4] fields
    cdef Text label, edges, categories, category, edge
    cdef int word, level, faults = 0
    cdef bint quoted
    cdef SpineWord* link
    for word in range(1, spines.words.size()):
        link, label = &spines.words[word], encoded._rows[word - 1].label
        if not split(label, fields):
            faults += 1
            continue
        level, quoted = fields[3].number(), label.find(c'%') < label.size
        if level < 0 and not fields[3].equals("^"):
            faults += 1
            continue
        link.function = get_value(pool, fields[0]) if quoted else unless(fields[0], "-")
        link.level = FLOATING if level < 0 else level
        edges, categories = unless(fields[1], "_"), unless(fields[2], "_")
        while categories.size and edges.size:
            category, edge = unless(categories.take(c'|'), "-"), unless(edges.take(c'|'), "-")
            if quoted:
                category, edge = unquote(pool, category), unquote(pool, edge)
            spines.add_step(word, category, edge)
        faults += categories.size + edges.size > 0
        while categories.size:
            spines.add_step(word, get_value(pool, categories.take(c'|')), Text())
    return faults


cdef bint looks_ordered(DependencyTree encoded) except? -1:
    """Return whether most labels of a sentence are in the scheme `ordered`."""
    cdef Text[4] fields
    cdef int votes = 0
    cdef size_t i
    for i in range(encoded._rows.size()):
        if abs(votes) > encoded._rows.size() - i:
            break
        if split(encoded._rows[i].label, fields):
            votes += 1 if fields[1].find(c'#') < fields[1].size else -1
    return votes >= 0


cdef int put_chain(Buffer* out, size_t start, const char* mark, SpinePhrase* steps,
                   int count) except -1:
    """Append unary phrases to the field that begins at `start`."""
    cdef int i
    for i in range(count):
        if out.size > start:
            out.byte(c'|')
        out.add(mark)
        put_value(out, steps[i].category)
        if steps[i].edge.size:
            out.byte(c'.')
            put_value(out, steps[i].edge)


cdef int put_top(Buffer* out, size_t start, Spines spines, int root, int from_step) except -1:
    """Append the unary phrases above the root word, and its function, to a label's last field."""
    cdef SpineWord* link = &spines.words[root]
    put_chain(out, start, ">", spines.steps.data() + from_step, link.start + link.size - from_step)
    if link.function.size:
        if out.size > start:
            out.byte(c'|')
        out.add(">^.")
        put_value(out, link.function)


cdef int write_ordered(Spines spines, DependencyTree encoded) except -1:
    """Write each word's label in the scheme `ordered`: function/category#order/edge/unaries."""
    cdef int count = spines.words.size(), word, i, step, number, root = 0, root_carrier = 0
    # By step: the dependent nearest to the head, the order, and where the chain beneath begins.
    cdef vector[int] carrier = vector[int](spines.steps.size(), 0)
    cdef vector[int] order = vector[int](carrier.size(), 0), chain = vector[int](carrier.size(), 0)
    cdef vector[int] top_chain_start = vector[int](count, 0)
    cdef Buffer out, misc
    cdef SpineWord* link
    cdef SpinePhrase* steps = spines.steps.data()
    cdef size_t start
    for word in range(1, count):
        link = &spines.words[word]
        if not link.head:
            root = word
            continue
        if not spines.words[link.head].head:
            if not root_carrier or abs(word - link.head) < abs(root_carrier - link.head):
                root_carrier = word
        if link.level != FLOATING:
            step = spines.words[link.head].start + link.level
            if not carrier[step] or abs(word - link.head) < abs(carrier[step] - link.head):
                carrier[step] = word
    for word in range(1, count):
        link = &spines.words[word]
        top_chain_start[word], number = link.start, 0
        for i in range(link.start, link.start + link.size):
            if carrier[i]:
                number += 1
                order[i], chain[i], top_chain_start[word] = number, top_chain_start[word], i + 1
    for word in range(1, count):
        link = &spines.words[word]
        out.clear()
        if word == root:
            encoded._rows[word - 1].label = Text("root")
            if count == 2:
                put_top(&out, 0, spines, root, top_chain_start[root])
            if out.size:
                put_field(&misc, Text("Unary"), out.text())
                encoded._rows[0].misc = encoded._pool.keep(misc.text())
            continue
        put_value(&out, link.function)
        step = -1 if link.level == FLOATING else spines.words[link.head].start + link.level
        if step < 0:
            out.add("/^#0/-/")
        else:
            out.byte(c'/')
            put_value(&out, steps[step].category)
            out.byte(c'#')
            out.number(order[step])
            out.byte(c'/')
            put_value(&out, steps[step].edge)
            out.byte(c'/')
        start = out.size
        put_chain(
            &out, start, "", steps + top_chain_start[word],
            link.start + link.size - top_chain_start[word]
        )
        if step >= 0 and carrier[step] == word:
            put_chain(&out, start, "<", steps + chain[step], step - chain[step])
        if word == root_carrier:
            put_top(&out, start, spines, root, top_chain_start[root])
        if out.size == start:
            out.byte(c'_')
        encoded._rows[word - 1].label = encoded._pool.keep(out.text())


cdef struct Vote:  # what a dependent's label says about its head's spine
    int head
    int order
    int distance
    int word
    Text category
    Text edge


cdef bint precedes(const Vote& a, const Vote& b) noexcept:
    if a.head != b.head:
        return a.head < b.head
    if a.order != b.order:
        return a.order < b.order
    return a.distance < b.distance if a.distance != b.distance else a.word < b.word


cdef bint add_chain(Spines spines, Pool* pool, int word, Text items, char mark) except? -1:
    """Add the unary phrases that have `mark` (0 for none) to a spine. Return whether any had it."""
    cdef Text item, category
    cdef bint found = False
    while items.size:
        item = items.take(c'|')
        if item.size and (item.data[0] if item.data[0] in b"<>" else 0) == mark:
            found = True
            item = item.tail(mark != 0)
            category = item.take(c'.')
            if category.equals("^"):
                spines.words[word].function = get_value(pool, item)
            else:
                spines.add_step(word, get_value(pool, category), get_value(pool, item))
    return found


cdef int read_ordered(Spines spines, DependencyTree encoded, Pool* pool) except? -1:
    """Rebuild the spines from labels in the scheme `ordered`.

    Where the dependents of one phrase disagree, the one nearest to the head decides.
    """
    cdef int count = spines.words.size(), word, faults = 0, i = 0, end, k, first
    cdef vector[Text] unaries = vector[Text](count)
    cdef vector[Vote] votes
    cdef Vote vote
    cdef Text[4] fields
    cdef Text label, category, top
    cdef SpineWord* link
    for word in range(1, count):
        link = &spines.words[word]
        label = encoded._rows[word - 1].label
        vote.order = -1
        if split(label, fields):
            category = fields[1].take(c'#')
            vote.order = fields[1].number()
        if vote.order < 0:
            faults += link.head > 0 or label.hash(True) != Text("root").hash()
            continue
        link.function = get_value(pool, fields[0])
        unaries[word] = unless(fields[3], "_")
        if category.equals("^"):
            link.level = FLOATING
        if link.head:
            vote.head, vote.word, vote.distance = link.head, word, abs(word - link.head)
            vote.category, vote.edge = category, fields[2]
            votes.push_back(vote)
        else:
            faults += 1
    sort(votes.begin(), votes.end(), &precedes)
    for word in range(1, count):
        first = i
        while i < votes.size() and votes[i].head == word:
            if votes[i].category.equals("^"):
                i += 1
                continue
            end = i
            while end < votes.size() and votes[end].head == word and (
                votes[end].order == votes[i].order and not votes[end].category.equals("^")
            ):
                end += 1
            for k in range(i, end):
                if add_chain(spines, pool, word, unaries[votes[k].word], c'<'):
                    break
            for k in range(i, end):
                spines.words[votes[k].word].level = spines.words[word].size
                faults += not (
                    votes[k].category.same(votes[i].category) and votes[k].edge.same(votes[i].edge)
                )
            category = get_value(pool, votes[i].category)
            spines.add_step(word, category, get_value(pool, votes[i].edge))
            i = end
        add_chain(spines, pool, word, unaries[word], 0)
        if not spines.words[word].head:
            for k in range(first, i):
                if add_chain(spines, pool, word, unaries[votes[k].word], c'>'):
                    break
            if count == 2 and find_field(encoded._rows[0].misc, "Unary", &top):
                add_chain(spines, pool, word, unquote(pool, top), c'>')
    return faults
