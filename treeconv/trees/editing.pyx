"""Edits of a phrase-structure tree in place. Each checks first, and so is done whole or not at all.

Nodes are given by number. Texts are only ever added to the pool, which other trees may borrow.
"""

import re

from treeconv.trees.escapes cimport find_field
from treeconv.trees.phrases cimport EMPTY, PHRASE, WORD, Entry, Secondary
from treeconv.trees.punctuation cimport is_punctuation
from treeconv.trees.sentence cimport MAX_WORDS
from treeconv.trees.text cimport to_str, view

from treeconv.errors import UsageError
from treeconv.notes import noting
from treeconv.trees.escapes import join_fields, split_fields

INDEX = re.compile(r"(?:[-=][0-9]+)*")
LABEL = re.compile(rf"(-.*|[^-=]+)(?:-(.+?))??({INDEX.pattern})", re.DOTALL)
NUMBERED = re.compile(r"(.*?)([0-9]{1,9})", re.DOTALL)
ROOT_LABELS = ("", "ROOT", "TOP", "VROOT")
# What a file has said of a value, and must not say of a new one: XML attributes that were empty or
# missing, and a bracket dialect's spelling.
ATTRIBUTES = {
    "category": ("cat",), "function": ("rel",), "lemma": ("lemma",), "morph": ("morph", "postag"),
}
SPELLINGS = {
    "word": ("Spelling",), "function": ("edge@label", "edgeLacks", "Loose"),
    "lemma": ("Features",), "morph": ("Features",),
}


cdef Text kept(Tree tree, str text) except *:
    return tree._pool.keep(view(text))


cdef dict fields_of(Tree tree, int at):
    return split_fields(to_str(tree._nodes[at].extra))


cdef int set_fields(Tree tree, int at, dict fields) except -1:
    tree._nodes[at].extra = kept(tree, join_fields(fields))
    return 0


cdef int changed(Tree tree) except -1:
    tree._is_edited, tree._heads = True, None
    return tree.link()


cdef str refusal(Tree tree, int at, str name, str value):
    """Why the node cannot have this value, if it cannot."""
    cdef Entry* node = &tree._nodes[at]
    if not at and (value if name != "category" else value not in ROOT_LABELS):
        return "the root is only a wrapper, named ROOT, TOP, VROOT or nothing; use insert_phrase"
    if name == "word" and node.kind == PHRASE:
        return "a phrase has no word of its own; set that of a leaf"
    if name in ("word", "category") and at and not value:
        return f"the {name} cannot be empty; use delete or splice_out"
    if name == "index" and not INDEX.fullmatch(value):
        return f"an index looks like -1, =2 or -1=2, not {value!r}"
    if name == "index" and value and node.kind != PHRASE:
        return "a leaf's index is part of its word or its tag, as in *T*-1"
    return None


def assign(Tree tree not None, int at, **values):
    cdef Entry* node = &tree._nodes.at(at)
    for name, value in values.items():
        if not isinstance(value, str):
            raise UsageError(f"the {name} must be a string, not {type(value).__name__}")
        if cause := refusal(tree, at, name, value):
            raise tree._error(cause)
        view(value)  # a lone surrogate fails here
    for name, value in values.items():
        if to_str(field(node, name)[0]) != value:
            was_trace = node.category.equals("-NONE-")
            field(node, name)[0] = kept(tree, value)
            forget_source(tree, at, name)
            if node.kind != PHRASE and was_trace != node.category.equals("-NONE-"):
                node.kind = WORD if was_trace else EMPTY
                tree._offsets = None
                tree.link()
    tree._is_edited, tree._heads = True, None


cdef Text* field(Entry* node, str name) except NULL:
    return (
        &node.category if name == "category" else &node.function if name == "function"
        else &node.word if name == "word" else &node.lemma if name == "lemma"
        else &node.morph if name == "morph" else &node.index
    )


cdef int forget_source(Tree tree, int at, str name) except -1:
    if not tree._nodes[at].extra.size:
        return 0
    fields = fields_of(tree, at)
    attributes = ATTRIBUTES.get(name, ())
    if name == "category" and tree._nodes[at].kind != PHRASE:
        uses_pos = tree.format != "alpino" or "pt" in fields.get("Lacks", "").split(",")
        attributes = ("pos",) if uses_pos else ("pt",)
    for key in ("Raw", *SPELLINGS.get(name, ()), *[f"@{attribute}" for attribute in attributes]):
        fields.pop(key, None)
    lacks = [own for own in fields.get("Lacks", "").split(",") if own not in (*attributes, "")]
    fields = fields | {"Lacks": ",".join(lacks)}
    if not lacks:
        del fields["Lacks"]
    if name == "lemma" and "\t" not in fields.get("Inside", "\t"):
        fields["Inside"] += " (lemma \t)"
    return set_fields(tree, at, fields)


cdef dict parted(label):
    if not isinstance(label, str):
        raise UsageError(f"the label must be a string, not {type(label).__name__}")
    found = LABEL.fullmatch(label)
    parts = found.groups("") if found else (label, "", "")
    return dict(zip(("category", "function", "index"), parts))


def relabel(Tree tree not None, int at, label):
    """A tag is parted only where the treebank has functions on words."""
    parts = parted(label)
    if tree._nodes.at(at).kind != PHRASE:
        parts["function"] += parts.pop("index")
        is_brackets = tree.format in ("penn", "discbracket")
        if is_brackets and "tag-functions" not in tree._meta.get("dialect", ""):
            parts = {"category": label, "function": ""}
    assign(tree, at, **parts)


cdef int move(Tree tree, int at, int parent) except -1:
    """Change the parent, and no more. A TIGER node that no edge led to gets one."""
    cdef Text ignored
    tree._nodes[at].parent = parent
    if parent and find_field(tree._nodes[at].extra, "Loose", &ignored):
        fields = fields_of(tree, at)
        del fields["Loose"]
        set_fields(tree, at, fields)
    return 0


cdef int remove(Tree tree, const vector[char]& gone) except -1:
    """Take out the marked nodes, which are no others' parents, and link the tree. Returns how many
    secondary edges went with them.
    """
    cdef int at, count = 0, edges = tree._secondary.size(), size = tree._nodes.size()
    cdef vector[int] place = vector[int](size, -1), leaves
    cdef vector[Secondary] secondary
    cdef Secondary edge
    tree.number_new_nodes(True)
    for at in range(size):
        if not gone[at]:
            place[at] = count
            count += 1
    for at in tree._leaves:
        if not gone[at]:
            leaves.push_back(place[at])
    for edge in tree._secondary:
        if not (gone[edge.child] or gone[edge.parent]):
            edge.child, edge.parent = place[edge.child], place[edge.parent]
            secondary.push_back(edge)
    for at in range(size):
        tree._places[tree._serials[at]] = place[at]
        if gone[at] and tree._nodes[at].id.size:
            if tree._meta.get("root") == to_str(tree._nodes[at].id):
                del tree._meta["root"]
        elif at and not gone[at]:
            tree._nodes[at].parent = place[tree._nodes[at].parent]
            tree._nodes[place[at]], tree._serials[place[at]] = tree._nodes[at], tree._serials[at]
    tree._nodes.resize(count)
    tree._serials.resize(count)
    tree._leaves.swap(leaves)
    tree._secondary.swap(secondary)
    tree.link()
    return edges - tree._secondary.size()


cdef int name_new_phrases(Tree tree, int first) except -1:
    """Number the nodes from `first` on like the others, if those have ids."""
    cdef int at
    ids = {to_str(tree._nodes[at].id) for at in range(first)} - {""}
    if not ids:
        return 0
    numbered = [(int(found[2]), found[1]) for id in ids if (found := NUMBERED.fullmatch(id))]
    number, stem = max(numbered, default=(0, f"{min(ids)}_"))
    number = number if tree.format == "alpino" else max(number, 499)
    for at in range(first, tree._nodes.size()):
        number += 1
        tree._nodes[at].id = kept(tree, f"{stem}{number}")
    return 0


cdef int mark_beneath(Tree tree, int top, vector[char]& marked) except -1:
    cdef int i, at
    marked.resize(tree._nodes.size())
    for i in range(<int>tree._order.size() - 1, -1, -1):
        at = tree._order[i]
        marked[at] = at == top or (at and marked[tree._nodes[at].parent])
    return 0


cdef int keep_offsets(Tree tree, const vector[char]& gone) except -1:
    cdef int at
    if tree._offsets is not None:
        tree._keep_offsets([not gone[at] for at in tree._leaves if tree._nodes[at].kind == WORD])
    return 0


cdef int take_out(Tree tree, const vector[char]& gone, notes) except -1:
    keep_offsets(tree, gone)
    cdef int edges = remove(tree, gone)
    changed(tree)
    with noting(notes) as noted:
        noted.count("secondary edges removed with their nodes", edges)
    return 0


def delete(Tree tree not None, int at, notes):
    cdef vector[char] gone
    cdef Entry* nodes = tree._nodes.data()
    while at and nodes[nodes[at].parent].leaves == nodes[at].leaves:
        at = nodes[at].parent
    if not at:
        raise tree._error("nothing would be left of the tree; leave the sentence out instead")
    mark_beneath(tree, at, gone)
    take_out(tree, gone, notes)


def splice_out(Tree tree not None, int at, notes):
    cdef vector[char] gone = vector[char](tree._nodes.size())
    cdef Entry* node = &tree._nodes.at(at)
    cdef int child = node.child
    if not at or node.kind != PHRASE:
        hint = "use delete" if at else "it stands above every tree"
        raise tree._error(f"{'a leaf' if at else 'the root'} cannot be spliced out: {hint}")
    if child < 0:
        return delete(tree, at, notes)
    while child >= 0:
        tree._nodes[child].parent, tree._nodes[child].rank = node.parent, node.rank
        child = tree._nodes[child].sibling
    gone[at] = True
    take_out(tree, gone, notes)


def reattach(Tree tree not None, int at, int parent):
    cdef Entry* nodes = tree._nodes.data()
    cdef int above = parent, old = nodes[at].parent, child = nodes[parent].child, rank = 0
    if nodes[parent].kind != PHRASE:
        raise tree._error(f"the leaf {to_str(nodes[parent].word)!r} cannot have children")
    while above > 0 and above != at:
        above = nodes[above].parent
    if above == at:
        raise tree._error("a node cannot go beneath itself")
    if old == parent:
        return
    if nodes[old].leaves == nodes[at].leaves:
        name = to_str(nodes[old].category)
        raise tree._error(f"{name} would be left without children: reattach it, or splice it out")
    if child < 0:  # a childless phrase, which has had a position of its own
        tree._leaves.erase(tree._leaves.begin() + nodes[parent].first)
    while child >= 0:
        rank, child = max(rank, nodes[child].rank), nodes[child].sibling
    nodes[at].rank = rank + 1 if rank else 0
    move(tree, at, parent)
    changed(tree)


def insert_phrase(Tree tree not None, label, list children):
    """Returns its number."""
    cdef int child, at
    parts = parted(label)
    parents = {tree._nodes.at(child).parent for child in children}
    if len(parents) != 1 or -1 in parents:
        raise tree._error("a new phrase needs one or more children of one parent")
    if not parts["category"]:
        raise tree._error("a new phrase needs a category")
    view(label)
    tree.check_size(0, tree._nodes.size() - tree._leaves.size())
    at = tree.add(PHRASE, parents.pop())
    tree.number_new_nodes(False)
    name_new_phrases(tree, at)
    tree._nodes[at].rank = min([tree._nodes[child].rank for child in children])
    for child in children:
        move(tree, child, at)
    assign(tree, at, **parts)
    changed(tree)
    return at


def subtree(Tree tree not None, int top):
    """It has nothing of the sentence but its format, and its treebank's head rules."""
    cdef Tree part = tree.copy()
    cdef vector[char] gone
    cdef int at
    if not top:
        return part
    mark_beneath(tree, top, gone)
    for at in range(gone.size()):
        gone[at] = at and not gone[at]
    part._nodes[top].parent = 0
    part._nodes[0].category = part._nodes[0].id = part._nodes[0].extra = Text()
    part._id = part._document = None
    part._meta = {"wrapper": "none"} | {k: v for k, v in tree._meta.items() if k == "dialect"}
    keep_offsets(part, gone)
    remove(part, gone)
    return part


def rename(Tree tree not None, id):
    """Change the id also where a bracket file or an Alpino file has it."""
    cdef int at
    if "number" in tree._meta and tree._id is not None:
        del tree._meta["number"]
        if id and not re.search(r"[\s()]", id):
            tree._meta["number"] = f"{id}\t"
    if tree._meta.get("sentence") == "file":
        tree._meta["sentence"] = "sentid"
    if id and (at := id_leaf(tree)):
        tree._nodes[at].word = kept(tree, id)
    tree._is_edited = True


def id_leaf(Tree tree not None):
    """The number of the leaf that a bracket file has the sentence's id in, or 0."""
    cdef Entry* node
    cdef int at
    for at in tree._leaves:
        node = &tree._nodes[at]
        if node.kind == EMPTY and node.category.starts("ID") and to_str(node.word) == tree._id:
            return at
    return 0


def with_punctuation_attached(Tree original not None, notes):
    """A copy in which each mark beneath the root joins the lowest phrase over its two neighbours;
    if there is none, the top phrase before it, or else the one behind it.
    """
    cdef Tree tree = original.copy()
    cdef Entry* nodes = tree._nodes.data()
    cdef int i, at, left = 0, right, host, moved = 0, count = tree._leaves.size()
    cdef vector[int] depth = vector[int](tree._nodes.size()), waiting
    cdef vector[int] top = vector[int](tree._nodes.size())  # its ancestor, if a phrase with words
    for i in range(<int>tree._order.size() - 2, -1, -1):
        at = tree._order[i]
        depth[at], top[at] = depth[nodes[at].parent] + 1, top[nodes[at].parent]
        if not nodes[at].parent and nodes[at].kind == PHRASE and nodes[at].words:
            top[at] = at
    for i in range(count + 1):
        right = tree._leaves[i] if i < count else 0
        if right and not nodes[right].parent and nodes[right].kind == WORD:
            if is_punctuation(nodes[right].category, nodes[right].word):
                waiting.push_back(right)
                continue
        host, at = left, right
        while waiting.size() and host != at:
            if depth[host] > depth[at]:
                host = nodes[host].parent
            else:
                at = nodes[at].parent
        host = host or top[left] or top[right]
        for at in waiting if host else []:
            nodes[at].rank = nodes[nodes[host].child].rank and MAX_WORDS + nodes[at].first
            move(tree, at, host)
            moved += 1
        waiting.clear()
        left = right
    notes.count("punctuation marks moved from the root into the tree", moved)
    if moved:
        changed(tree)
    return tree
