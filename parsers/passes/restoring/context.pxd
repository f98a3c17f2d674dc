"""Compute the features of an insertion site from the overt tree and from earlier decisions."""

from libc.stdint cimport uint32_t

from treeconv.parsers.core.hashing cimport mix
from treeconv.parsers.passes.restoring.overt_tree cimport NOTHING, OvertTree, OvertNode
from treeconv.parsers.passes.restoring.site_features cimport SiteFeatures


cdef enum:
    MOST_STEPS = 8  # siblings or ancestors, which keeps the work linear


cdef struct CommandingNode:  # an earlier child of a phrase or of one of its ancestors
    int overt_node
    uint32_t path  # the categories from there down to the phrase, without repeats


cdef struct NodeContext:
    CommandingNode filler
    CommandingNode empty
    int user  # the phrase from which a link last led here
    uint32_t use  # and that link's label
    int identity  # in training, what a link must name to mean this part


cdef struct Site:
    int phrase
    int left  # both are NOTHING for a secondary edge
    int right


cdef inline uint32_t use_of(
    const OvertNode* overt_nodes, const NodeContext* node_context, int phrase
) noexcept nogil:
    """Return a feature that says how a node was last linked, and how far above `phrase`
    that was.
    """
    cdef int steps = 0
    if not node_context.user:
        return 0
    while phrase and phrase != node_context.user and steps < MOST_STEPS:
        phrase, steps = overt_nodes[phrase].parent, steps + 1
    return mix(node_context.use, min(steps, 3) if phrase == node_context.user else MOST_STEPS)


cdef inline uint32_t categories_from(
    const OvertNode* overt_nodes, int at, bint leftwards
) noexcept nogil:
    cdef uint32_t bits = 0
    cdef int _
    for _ in range(MOST_STEPS):
        if not at:
            break
        bits |= <uint32_t>1 << (overt_nodes[at].features.category >> 7 & 31)
        at = overt_nodes[at].before if leftwards else overt_nodes[at].after
    return bits


cdef inline uint32_t lacking_roles(const OvertNode* overt_nodes, int phrase) noexcept nogil:
    """Return a feature for the roles that the nearest sibling of the same category has, and this
    phrase lacks.
    """
    cdef const OvertNode* node = &overt_nodes[phrase]
    cdef int before = node.before, after = node.after, _
    for _ in range(MOST_STEPS // 2):
        if overt_nodes[before].features.category == node.features.category:
            return mix(overt_nodes[before].features.roles & ~node.features.roles, 1)
        if overt_nodes[after].features.category == node.features.category:
            return mix(overt_nodes[after].features.roles & ~node.features.roles, 2)
        before, after = overt_nodes[before].before, overt_nodes[after].after
    return 0


cdef inline int deepest(const OvertNode* overt_nodes, int at) noexcept nogil:
    """Return the lowest phrase that is reached through heads, or through the sister of
    a head word.
    """
    cdef int below, _
    for _ in range(MOST_STEPS // 2):
        below = overt_nodes[at].head
        if not overt_nodes[below].first:
            below = overt_nodes[below].after
            if overt_nodes[below].features.category != overt_nodes[at].features.category:
                break
        if not overt_nodes[below].first:
            break
        at = below
    return at


cdef inline void describe_ancestors(
    const OvertNode* overt_nodes, int phrase, SiteFeatures* site_features
) noexcept nogil:
    cdef int at = overt_nodes[phrase].parent, steps = 0
    site_features.parent = overt_nodes[at].features
    site_features.grandparent = overt_nodes[overt_nodes[at].parent].features
    site_features.youngest = overt_nodes[overt_nodes[at].last].features
    while (
        at and overt_nodes[at].features.category == site_features.phrase.category
        and steps < MOST_STEPS
    ):
        at, steps = overt_nodes[at].parent, steps + 1
    site_features.outer, at = overt_nodes[at].features, overt_nodes[phrase].parent
    while at and steps < 2 * MOST_STEPS and (
        overt_nodes[at].features.word == site_features.phrase.word
        or overt_nodes[at].features.tag == site_features.phrase.tag
        and overt_nodes[overt_nodes[at].head].features.category == site_features.phrase.category
    ):
        at, steps = overt_nodes[at].parent, steps + 1
    site_features.governor = overt_nodes[at].features


cdef inline void describe_site(OvertTree* overt_tree, const NodeContext* contexts, Site site,
                               SiteFeatures* site_features) noexcept nogil:
    cdef const OvertNode* overt_nodes = overt_tree.overt_nodes.data()
    cdef const OvertNode* phrase = &overt_nodes[site.phrase]
    cdef const NodeContext* node_context = &contexts[site.phrase]
    cdef int position = overt_nodes[site.left].end if site.left else phrase.start
    cdef int left = site.left, right = site.right
    if not (left or right):
        left, right = overt_nodes[phrase.head].before, overt_nodes[phrase.head].after
    site_features.phrase, site_features.head = phrase.features, overt_nodes[phrase.head].features
    site_features.left = overt_nodes[left].features
    site_features.left2 = overt_nodes[overt_nodes[left].before].features
    site_features.right = overt_nodes[right].features
    site_features.right2 = overt_nodes[overt_nodes[right].after].features
    site_features.before = overt_nodes[phrase.before].features
    site_features.after = overt_nodes[phrase.after].features
    describe_ancestors(overt_nodes, site.phrase, site_features)
    site_features.deep = overt_nodes[deepest(overt_nodes, site.phrase)].features
    site_features.previous = overt_nodes[overt_tree.words[position - 1]].features
    site_features.next = overt_nodes[overt_tree.words[position]].features
    site_features.filler = overt_nodes[node_context.filler.overt_node].features
    site_features.empty = overt_nodes[node_context.empty.overt_node].features
    site_features.head_side = (
        (overt_nodes[phrase.head].start < position) + 2
        * (phrase.head == left or phrase.head == right)
    )
    site_features.lefts = categories_from(overt_nodes, left, True)
    site_features.rights = categories_from(overt_nodes, right, False)
    site_features.role1, site_features.role2 = phrase.features.roles & 1, phrase.features.roles & 2
    site_features.role3, site_features.role4 = phrase.features.roles & 4, phrase.features.roles & 8
    site_features.lacking = lacking_roles(overt_nodes, site.phrase)
    site_features.filler_path, site_features.empty_path = (
        node_context.filler.path, node_context.empty.path
    )
    site_features.filler_use = use_of(
        overt_nodes, &contexts[node_context.filler.overt_node], site.phrase
    )
    if node_context.filler.overt_node != NOTHING and not site_features.filler_use:
        site_features.filler_use = 1
