"""Walk through a tree top-down and from left to right, and decide what each phrase lacks.

Each addition is linked at once, and later decisions see both the addition and its link.
"""

cimport cython
from libc.string cimport memset

from treeconv.parsers.core.hashing cimport mix, text_key
from treeconv.parsers.passes.classifier cimport NO_ANSWER
from treeconv.parsers.passes.restoring.candidates cimport UNKNOWN_TARGET
from treeconv.parsers.passes.restoring.classifier cimport KEYS
from treeconv.parsers.passes.restoring.context cimport CommandingNode, describe_site
from treeconv.parsers.passes.restoring.overt_tree cimport NOTHING, ROOT, OvertNode, label_key
from treeconv.trees.growing cimport fill
from treeconv.trees.text cimport view

from treeconv.parsers.passes.restoring.description import NEVER, plain_label

cdef enum:
    MOST_AT_A_SITE = 4

cdef NodeContext BLANK
memset(&BLANK, 0, sizeof(NodeContext))


cdef uint32_t key_of(str text) except? 0:
    return text_key(view(text)) if text else 0


cdef Link link_for(str kind, str category, str function, bint is_edge) except *:
    cdef uint32_t label = key_of(f"{kind} {category} {function}")
    return Link(key_of(kind), label, key_of(category), key_of(function), is_edge)


cdef AdditionKind kind_for(OvertTreeBuilder tree_builder, str word, str category, str function,
                           int first_link) except *:
    cdef AdditionKind kind
    memset(&kind, 0, sizeof(AdditionKind))
    kind.features.category, kind.features.function = key_of(category), key_of(function)
    kind.features.word = kind.features.lemma = kind.features.tag = key_of(word)
    kind.roles = tree_builder.role_bits(kind.features.category, view(function))
    kind.first_link = first_link
    return kind


cdef inline void extend(
    CommandingNode* commander, const OvertNode* overt_nodes, int phrase
) noexcept:
    cdef uint32_t category = overt_nodes[phrase].features.category
    if commander.overt_node and not (
        commander.path and category == overt_nodes[overt_nodes[phrase].parent].features.category
    ):
        commander.path = mix(commander.path, category)


@cython.final
cdef class Walk:
    """Walks through a tree from the top, and decides at each position what to add there."""

    def __init__(self, inventory, rules):
        cdef AdditionKind kind
        self.tree_builder, self.candidates = OvertTreeBuilder(rules, inventory.roles), Candidates()
        for key in inventory.fillers:
            self.fillers.set(key, True)
        for nodes in inventory.fragments:
            word = " ".join([node.word for node in nodes if node.word])
            category, function = plain_label(nodes[0])
            kind = kind_for(self.tree_builder, word, category, function, self.links.size())
            for node in nodes:
                if node.indexed_node != NEVER:
                    category, function = plain_label(nodes[max(node.parent, 0)])
                    self.links.push_back(link_for(node.word, category, function, False))
                    kind.links += 1
            self.fragments.push_back(kind)
        for function in inventory.functions:
            kind = kind_for(self.tree_builder, "", "", function, self.links.size())
            kind.links = 1
            self.links.push_back(link_for(function, "", function, True))
            self.functions.push_back(kind)

    cdef int run(
        self, TraceClassifier empties, TraceClassifier edges, const Additions* answers
    ) except -1:
        """Decide on the additions to `overt_tree`, and leave them in `found`.

        In training, the gold `answers` are followed. If `empties` or `edges` is None, none of those
        are added.
        """
        cdef int phrase = ROOT, left = NOTHING, right, at
        self.answers = answers
        self.found.empties.clear()
        self.found.edges.clear()
        self.found.targets.clear()
        fill(self.contexts, self.overt_tree.overt_nodes.size(), BLANK)
        for at in range(<int>self.contexts.size() if answers else 0):
            self.contexts[at].identity = at
        while phrase and self.overt_tree.overt_nodes[ROOT].first:
            if not left:
                self.enter(phrase)
                if edges is not None:
                    self.try_site(edges, Site(phrase, NOTHING, NOTHING), True)
            elif self.fillers.get(label_key(&self.overt_tree.overt_nodes[left].features)):
                self.contexts[phrase].filler = CommandingNode(left, 0)
            right = (
                self.overt_tree.overt_nodes[left].after if left
                else self.overt_tree.overt_nodes[phrase].first
            )
            if empties is not None:
                self.try_site(empties, Site(phrase, left, right), False)
            if not right:
                phrase, left = self.overt_tree.overt_nodes[phrase].parent, phrase
            elif self.overt_tree.overt_nodes[right].first:
                phrase, left = right, NOTHING
            else:
                left = right

    cdef void enter(self, int phrase) noexcept:
        cdef const OvertNode* overt_nodes = self.overt_tree.overt_nodes.data()
        cdef NodeContext* node_context = &self.contexts[phrase]
        node_context.filler = self.contexts[overt_nodes[phrase].parent].filler
        node_context.empty = self.contexts[overt_nodes[phrase].parent].empty
        extend(&node_context.filler, overt_nodes, phrase)
        extend(&node_context.empty, overt_nodes, phrase)

    cdef inline int try_site(self, TraceClassifier classifier, Site site, bint is_edge) except -1:
        cdef const OvertNode* overt_nodes = self.overt_tree.overt_nodes.data()
        cdef const OvertNode* phrase = &overt_nodes[site.phrase]
        cdef uint32_t[KEYS] keys
        keys[0] = phrase.features.category
        if is_edge:
            keys[1] = mix(keys[0], phrase.features.function)
            keys[2] = mix(keys[0], overt_nodes[phrase.parent].features.category)
        else:
            keys[1] = mix(keys[0], overt_nodes[site.left].features.category)
            keys[2] = mix(overt_nodes[site.right].features.category, keys[0])
        keys[3] = mix(keys[1], keys[2])
        if not self.answers and classifier.closed_keys.get(keys[3]):  # as most are
            return 0
        cdef int filler = self.contexts[site.phrase].filler.overt_node
        keys[4] = mix(
            keys[3], 0 if self.contexts[filler].user else overt_nodes[filler].features.category
        )
        keys[5] = mix(
            mix(keys[4], phrase.features.roles), overt_nodes[phrase.parent].features.category
        )
        cdef bint is_right = self.answer_at(site, is_edge, 0) != NULL
        if classifier.admits(keys, is_right) or is_right:
            self.add_at(classifier, site, is_edge)

    cdef int add_at(self, TraceClassifier classifier, Site site, bint is_edge) except -1:
        cdef const Addition* answer
        cdef Site here = site  # moves on behind each fragment
        cdef Addition addition
        cdef const AdditionKind* kind
        cdef int number, i, target = NOTHING
        cdef float chance
        self.site_features.added = 0
        for number in range(MOST_AT_A_SITE):
            answer = self.answer_at(site, is_edge, number)
            describe_site(&self.overt_tree, self.contexts.data(), here, &self.site_features)
            if not classifier.adds(&self.site_features, answer != NULL):
                break
            chance = classifier.chance
            addition = Addition(site, 0, NOTHING, self.found.targets.size())
            addition.kind = classifier.kind(
                &self.site_features, answer.kind if answer else NO_ANSWER
            )
            chance *= classifier.chance
            kind = &(self.functions if is_edge else self.fragments).at(addition.kind)
            for i in range(kind.links):
                target = self.choose_target(
                    classifier, here, self.links[kind.first_link + i],
                    self.answers.targets[answer.first_target + i] if answer else UNKNOWN_TARGET,
                )
                self.found.targets.push_back(target)
            self.overt_tree.overt_nodes[site.phrase].features.roles |= kind.roles
            self.site_features.added = mix(label_key(&kind.features), kind.features.word)
            if not is_edge:
                here.left = addition.identity = self.splice(
                    here, kind, answer.identity if answer else NOTHING
                )
                self.found.empties.push_back(addition)
            elif target and chance * classifier.chance >= classifier.least_chance:
                self.found.edges.push_back(addition)

    cdef const Addition* answer_at(self, Site site, bint is_edge, int number) noexcept:
        if not self.answers:
            return NULL
        cdef const vector[Addition]* additions = &self.answers.empties
        cdef size_t i
        if is_edge:
            additions = &self.answers.edges
        for i in range(additions.size()):
            if (
                additions[0][i].site.phrase == site.phrase
                and additions[0][i].site.left == site.left
            ):
                if not number:
                    return &additions[0][i]
                number -= 1
        return NULL

    cdef int choose_target(
        self, TraceClassifier classifier, Site site, Link link, int answer
    ) except -1:
        cdef Candidates candidates = self.candidates
        candidates.gather(
            classifier, self.overt_tree.overt_nodes.data(), self.contexts.data(), site,
            &self.site_features, link, answer
        )
        cdef int target = candidates.targets[
            classifier.target(
                candidates.site_features.data(), candidates.count, candidates.are_right
            )
        ]
        if target:
            self.contexts[target].user, self.contexts[target].use = site.phrase, link.label
        return target

    cdef int splice(self, Site site, const AdditionKind* kind, int identity) except -1:
        """Insert a fragment into the overt tree as one node, and return its number."""
        cdef int new_node = self.overt_tree.overt_nodes.size(), position
        self.overt_tree.overt_nodes.resize(new_node + 1)
        self.contexts.push_back(BLANK)
        cdef OvertNode* overt_nodes = self.overt_tree.overt_nodes.data()
        position = overt_nodes[site.left].end if site.left else overt_nodes[site.phrase].start
        overt_nodes[new_node] = OvertNode(
            kind.features, -1, site.phrase, NOTHING, NOTHING, site.left, site.right, NOTHING,
            position, position,
        )
        if site.left:
            overt_nodes[site.left].after = new_node
        else:
            overt_nodes[site.phrase].first = new_node
        if site.right:
            overt_nodes[site.right].before = new_node
        else:
            overt_nodes[site.phrase].last = new_node
        self.contexts[new_node].identity = identity
        self.contexts[site.phrase].empty = CommandingNode(new_node, 0)
        if self.fillers.get(label_key(&kind.features)):
            self.contexts[site.phrase].filler = CommandingNode(new_node, 0)
        return new_node
