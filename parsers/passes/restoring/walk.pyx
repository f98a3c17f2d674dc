"""Go through an outline from the top and from left to right, and decide what each phrase lacks.

What is added is linked at once, and later decisions see both.
"""

cimport cython
from libc.string cimport memset

from treeconv.parsers.core.hashing cimport mix, text_key
from treeconv.parsers.passes.classifier cimport NO_ANSWER
from treeconv.parsers.passes.restoring.candidates cimport UNKNOWN_TARGET
from treeconv.parsers.passes.restoring.context cimport Commander, describe_site
from treeconv.parsers.passes.restoring.judge cimport KEYS
from treeconv.parsers.passes.restoring.outline cimport NOTHING, ROOT, Part, label_key
from treeconv.trees.growing cimport fill
from treeconv.trees.text cimport view

from treeconv.parsers.passes.restoring.description import NEVER, plain_label

cdef enum:
    MOST_AT_A_SITE = 4

cdef Context BLANK
memset(&BLANK, 0, sizeof(Context))


cdef uint32_t key_of(str text) except? 0:
    return text_key(view(text)) if text else 0


cdef Link link_for(str kind, str category, str function, bint is_edge) except *:
    cdef uint32_t label = key_of(f"{kind} {category} {function}")
    return Link(key_of(kind), label, key_of(category), key_of(function), is_edge)


cdef Kind kind_for(Outliner outliner, str word, str category, str function,
                   int first_link) except *:
    cdef Kind kind
    memset(&kind, 0, sizeof(Kind))
    kind.looks.category, kind.looks.function = key_of(category), key_of(function)
    kind.looks.word = kind.looks.lemma = kind.looks.tag = key_of(word)
    kind.roles = outliner.role_bits(kind.looks.category, view(function))
    kind.first_link = first_link
    return kind


cdef inline void extend(Commander* commander, const Part* parts, int phrase) noexcept:
    cdef uint32_t category = parts[phrase].looks.category
    if commander.part and not (
        commander.path and category == parts[parts[phrase].parent].looks.category
    ):
        commander.path = mix(commander.path, category)


@cython.final
cdef class Walk:
    def __init__(self, inventory, rules):
        cdef Kind kind
        self.outliner, self.candidates = Outliner(rules, inventory.roles), Candidates()
        for key in inventory.fillers:
            self.fillers.set(key, True)
        for nodes in inventory.fragments:
            word = " ".join([node.word for node in nodes if node.word])
            category, function = plain_label(nodes[0])
            kind = kind_for(self.outliner, word, category, function, self.links.size())
            for node in nodes:
                if node.bearer != NEVER:
                    category, function = plain_label(nodes[max(node.parent, 0)])
                    self.links.push_back(link_for(node.word, category, function, False))
                    kind.links += 1
            self.fragments.push_back(kind)
        for function in inventory.functions:
            kind = kind_for(self.outliner, "", "", function, self.links.size())
            kind.links = 1
            self.links.push_back(link_for(function, "", function, True))
            self.functions.push_back(kind)

    cdef int run(self, Judge empties, Judge edges, const Additions* answers) except -1:
        """From `outline` to `found`. With `answers`, those are followed.

        A judge is None for a layer that is left alone.
        """
        cdef int phrase = ROOT, left = NOTHING, right, at
        self.answers = answers
        self.found.empties.clear()
        self.found.edges.clear()
        self.found.targets.clear()
        fill(self.contexts, self.outline.parts.size(), BLANK)
        for at in range(<int>self.contexts.size() if answers else 0):
            self.contexts[at].identity = at
        while phrase and self.outline.parts[ROOT].first:
            if not left:
                self.enter(phrase)
                if edges is not None:
                    self.try_site(edges, Site(phrase, NOTHING, NOTHING), True)
            elif self.fillers.get(label_key(&self.outline.parts[left].looks)):
                self.contexts[phrase].filler = Commander(left, 0)
            right = self.outline.parts[left].after if left else self.outline.parts[phrase].first
            if empties is not None:
                self.try_site(empties, Site(phrase, left, right), False)
            if not right:
                phrase, left = self.outline.parts[phrase].parent, phrase
            elif self.outline.parts[right].first:
                phrase, left = right, NOTHING
            else:
                left = right

    cdef void enter(self, int phrase) noexcept:
        cdef const Part* parts = self.outline.parts.data()
        cdef Context* own = &self.contexts[phrase]
        own.filler = self.contexts[parts[phrase].parent].filler
        own.empty = self.contexts[parts[phrase].parent].empty
        extend(&own.filler, parts, phrase)
        extend(&own.empty, parts, phrase)

    cdef inline int try_site(self, Judge judge, Site site, bint is_edge) except -1:
        cdef const Part* parts = self.outline.parts.data()
        cdef const Part* phrase = &parts[site.phrase]
        cdef uint32_t[KEYS] keys
        keys[0] = phrase.looks.category
        if is_edge:
            keys[1] = mix(keys[0], phrase.looks.function)
            keys[2] = mix(keys[0], parts[phrase.parent].looks.category)
        else:
            keys[1] = mix(keys[0], parts[site.left].looks.category)
            keys[2] = mix(parts[site.right].looks.category, keys[0])
        keys[3] = mix(keys[1], keys[2])
        if not self.answers and judge.closed_keys.get(keys[3]):  # as most are
            return 0
        cdef int filler = self.contexts[site.phrase].filler.part
        keys[4] = mix(keys[3], 0 if self.contexts[filler].user else parts[filler].looks.category)
        keys[5] = mix(mix(keys[4], phrase.looks.roles), parts[phrase.parent].looks.category)
        cdef bint is_right = self.answer_at(site, is_edge, 0) != NULL
        if judge.admits(keys, is_right) or is_right:
            self.add_at(judge, site, is_edge)

    cdef int add_at(self, Judge judge, Site site, bint is_edge) except -1:
        cdef const Addition* answer
        cdef Site here = site  # moves on behind each fragment
        cdef Addition addition
        cdef const Kind* kind
        cdef int number, i, target = NOTHING
        cdef float chance
        self.clues.added = 0
        for number in range(MOST_AT_A_SITE):
            answer = self.answer_at(site, is_edge, number)
            describe_site(&self.outline, self.contexts.data(), here, &self.clues)
            if not judge.adds(&self.clues, answer != NULL):
                break
            chance = judge.chance
            addition = Addition(site, 0, NOTHING, self.found.targets.size())
            addition.kind = judge.kind(&self.clues, answer.kind if answer else NO_ANSWER)
            chance *= judge.chance
            kind = &(self.functions if is_edge else self.fragments).at(addition.kind)
            for i in range(kind.links):
                target = self.choose_target(
                    judge, here, self.links[kind.first_link + i],
                    self.answers.targets[answer.first_target + i] if answer else UNKNOWN_TARGET,
                )
                self.found.targets.push_back(target)
            self.outline.parts[site.phrase].looks.roles |= kind.roles
            self.clues.added = mix(label_key(&kind.looks), kind.looks.word)
            if not is_edge:
                here.left = addition.identity = self.splice(
                    here, kind, answer.identity if answer else NOTHING
                )
                self.found.empties.push_back(addition)
            elif target and chance * judge.chance >= judge.least_chance:
                self.found.edges.push_back(addition)

    cdef const Addition* answer_at(self, Site site, bint is_edge, int number) noexcept:
        if not self.answers:
            return NULL
        cdef const vector[Addition]* own = &self.answers.empties
        cdef size_t i
        if is_edge:
            own = &self.answers.edges
        for i in range(own.size()):
            if own[0][i].site.phrase == site.phrase and own[0][i].site.left == site.left:
                if not number:
                    return &own[0][i]
                number -= 1
        return NULL

    cdef int choose_target(self, Judge judge, Site site, Link link, int answer) except -1:
        cdef Candidates own = self.candidates
        own.gather(
            judge, self.outline.parts.data(), self.contexts.data(), site, &self.clues, link, answer
        )
        cdef int target = own.targets[judge.target(own.clues.data(), own.count, own.are_right)]
        if target:
            self.contexts[target].user, self.contexts[target].use = site.phrase, link.label
        return target

    cdef int splice(self, Site site, const Kind* kind, int identity) except -1:
        """Make a fragment a part of the outline."""
        cdef int own = self.outline.parts.size(), position
        self.outline.parts.resize(own + 1)
        self.contexts.push_back(BLANK)
        cdef Part* parts = self.outline.parts.data()
        position = parts[site.left].end if site.left else parts[site.phrase].start
        parts[own] = Part(
            kind.looks, -1, site.phrase, NOTHING, NOTHING, site.left, site.right, NOTHING,
            position, position,
        )
        if site.left:
            parts[site.left].after = own
        else:
            parts[site.phrase].first = own
        if site.right:
            parts[site.right].before = own
        else:
            parts[site.phrase].last = own
        self.contexts[own].identity = identity
        self.contexts[site.phrase].empty = Commander(own, 0)
        if self.fillers.get(label_key(&kind.looks)):
            self.contexts[site.phrase].filler = Commander(own, 0)
        return own
