"""What the walk knows of each part beyond the outline, and the clues that both give of a site."""

from libc.stdint cimport uint32_t

from treeconv.parsers.core.hashing cimport mix
from treeconv.parsers.passes.restoring.clues cimport Clues
from treeconv.parsers.passes.restoring.outline cimport NOTHING, Outline, Part


cdef enum:
    REACH = 8  # siblings or ancestors, which keeps the work linear


cdef struct Commander:  # an earlier child of a phrase or of one of its ancestors
    int part
    uint32_t path  # the categories from there down to the phrase, without repeats


cdef struct Context:
    Commander filler
    Commander empty
    int user  # the phrase from which a link last led here
    uint32_t use  # and that link's label
    int identity  # in training, what a link must name to mean this part


cdef struct Site:
    int phrase
    int left  # both are NOTHING for a secondary edge
    int right


cdef inline uint32_t use_of(const Part* parts, const Context* own, int phrase) noexcept nogil:
    """How a part was last linked, and how far above `phrase` that was."""
    cdef int steps = 0
    if not own.user:
        return 0
    while phrase and phrase != own.user and steps < REACH:
        phrase, steps = parts[phrase].parent, steps + 1
    return mix(own.use, min(steps, 3) if phrase == own.user else REACH)


cdef inline uint32_t categories_from(const Part* parts, int at, bint leftwards) noexcept nogil:
    cdef uint32_t bits = 0
    cdef int _
    for _ in range(REACH):
        if not at:
            break
        bits |= <uint32_t>1 << (parts[at].looks.category >> 7 & 31)
        at = parts[at].before if leftwards else parts[at].after
    return bits


cdef inline uint32_t lacking_roles(const Part* parts, int phrase) noexcept nogil:
    cdef const Part* own = &parts[phrase]
    cdef int before = own.before, after = own.after, _
    for _ in range(REACH // 2):
        if parts[before].looks.category == own.looks.category:
            return mix(parts[before].looks.roles & ~own.looks.roles, 1)
        if parts[after].looks.category == own.looks.category:
            return mix(parts[after].looks.roles & ~own.looks.roles, 2)
        before, after = parts[before].before, parts[after].after
    return 0


cdef inline int deepest(const Part* parts, int at) noexcept nogil:
    """Down through the head, or through the phrase behind a head that is a word."""
    cdef int below, _
    for _ in range(REACH // 2):
        below = parts[at].head
        if not parts[below].first:
            below = parts[below].after
            if parts[below].looks.category != parts[at].looks.category:
                break
        if not parts[below].first:
            break
        at = below
    return at


cdef inline void describe_ancestors(const Part* parts, int phrase, Clues* clues) noexcept nogil:
    cdef int at = parts[phrase].parent, steps = 0
    clues.parent, clues.grandparent = parts[at].looks, parts[parts[at].parent].looks
    clues.youngest = parts[parts[at].last].looks
    while at and parts[at].looks.category == clues.phrase.category and steps < REACH:
        at, steps = parts[at].parent, steps + 1
    clues.outer, at = parts[at].looks, parts[phrase].parent
    while at and steps < 2 * REACH and (
        parts[at].looks.word == clues.phrase.word or parts[at].looks.tag == clues.phrase.tag
        and parts[parts[at].head].looks.category == clues.phrase.category
    ):
        at, steps = parts[at].parent, steps + 1
    clues.governor = parts[at].looks


cdef inline void describe_site(Outline* outline, const Context* contexts, Site site,
                               Clues* clues) noexcept nogil:
    cdef const Part* parts = outline.parts.data()
    cdef const Part* phrase = &parts[site.phrase]
    cdef const Context* own = &contexts[site.phrase]
    cdef int position = parts[site.left].end if site.left else phrase.start
    cdef int left = site.left, right = site.right
    if not (left or right):
        left, right = parts[phrase.head].before, parts[phrase.head].after
    clues.phrase, clues.head = phrase.looks, parts[phrase.head].looks
    clues.left, clues.left2 = parts[left].looks, parts[parts[left].before].looks
    clues.right, clues.right2 = parts[right].looks, parts[parts[right].after].looks
    clues.before, clues.after = parts[phrase.before].looks, parts[phrase.after].looks
    describe_ancestors(parts, site.phrase, clues)
    clues.deep = parts[deepest(parts, site.phrase)].looks
    clues.previous = parts[outline.words[position - 1]].looks
    clues.next = parts[outline.words[position]].looks
    clues.filler, clues.empty = parts[own.filler.part].looks, parts[own.empty.part].looks
    clues.head_side = (
        (parts[phrase.head].start < position) + 2 * (phrase.head == left or phrase.head == right)
    )
    clues.lefts = categories_from(parts, left, True)
    clues.rights = categories_from(parts, right, False)
    clues.role1, clues.role2 = phrase.looks.roles & 1, phrase.looks.roles & 2
    clues.role3, clues.role4 = phrase.looks.roles & 4, phrase.looks.roles & 8
    clues.lacking = lacking_roles(parts, site.phrase)
    clues.filler_path, clues.empty_path = own.filler.path, own.empty.path
    clues.filler_use = use_of(parts, &contexts[own.filler.part], site.phrase)
    if own.filler.part != NOTHING and not clues.filler_use:
        clues.filler_use = 1
