"""Match a pattern by backtracking.

A goal is *pure* if it neither uses a name or a variable, nor gives a name that is used. It holds or
fails at a node whatever else has been matched, so that is worked out once. A pattern that refers to
nothing thus takes at most quadratic time. To keep that bound, a pure goal gives its names only once
it and all that follows it are known to hold. The stack grows with the pattern, never with the tree.
"""

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from cpython.ref cimport PyObject
from libcpp.string cimport string
from libcpp.utility cimport pair
from libcpp.vector cimport vector

from treeconv.heads.finder cimport HeadRules
from treeconv.querying.alternatives cimport Alternatives
from treeconv.querying.relations cimport (
    CHILD,
    NEXT,
    PARENT,
    SECONDARY_CHILD,
    SECONDARY_PARENT,
    Relation,
    list_related,
)
from treeconv.querying.view cimport NO_NODE, Count, Edge, Field, View
from treeconv.trees.growing cimport fill
from treeconv.trees.phrases cimport Tree
from treeconv.trees.sentence cimport Sentence
from treeconv.trees.text cimport Text, to_str

cdef enum Kind:  # as goals.Kind
    ANY
    TEXT
    AND
    OR
    NOT
    OPTIONAL
    RELATED
    LABEL
    BASIC
    FIELD
    COUNT
    BIND
    SAME
    SAME_LABEL
    GROUP

cdef enum:
    UNKNOWN
    FAILS
    HOLDS

cdef enum:
    NO_GOAL = -1
    REPORT = -2  # in the place of a goal: note the names' nodes, and fail so as to find more
    STEPS_PER_SIGNAL = 1 << 16


cdef struct Goal:  # as goals.Goal
    Kind kind
    int first
    int second
    int code
    int number
    int limit
    PyObject* choice
    bint is_pure
    bint binds  # whether it gives any name
    int row  # in the table of what is known, or -1


cdef struct Continuation:  # what is left to do once a goal holds
    int goal
    int at
    const Continuation* rest


@cython.final
cdef class Matcher:
    """Finds the nodes of a sentence at which a compiled pattern holds.

    With `finds_all`, `matches` gives every binding of the names, and not only the first. The
    `tests` are goals of their own, for which it notes whether any node has passed them.
    """

    cdef View view
    cdef vector[Goal] goals
    cdef vector[Goal] tests  # those that no node has passed so far
    cdef list choices, variables, given_tests
    cdef dict bindings  # its keys are those found so far at one node
    cdef bint uses_edges, finds_all
    cdef bint gives_names  # whether the pure goals are to give theirs
    cdef int rows
    cdef long steps
    cdef vector[char] known
    cdef vector[int] named  # the node that each name stands for
    cdef vector[pair[int, int]] trail  # names and what they had before; below 0, variables
    cdef vector[int] candidates  # of all the relations that are being tried
    cdef string label

    def __init__(self, pattern, bint finds_all=False, tests=()):
        cdef Goal goal
        cdef int part
        self.view, self.choices, self.finds_all = View(), [], finds_all
        self.named.resize(len(pattern.names))
        self.variables = [None] * len(pattern.variables)
        used = {step.number for step in pattern.goals if step.kind in (SAME, SAME_LABEL)}
        for step in pattern.goals:
            goal.kind, goal.first, goal.second, goal.code, goal.number, goal.limit = step[:6]
            self.choices.append(None if step.values is None else Alternatives(step.values))
            goal.choice, goal.row = <PyObject*>self.choices[-1], -1
            goal.binds = goal.kind == BIND
            goal.is_pure = goal.kind < BIND or (
                goal.binds and not finds_all and goal.number not in used
            )
            for part in goal.first, goal.second:
                if part != NO_GOAL:
                    goal.is_pure &= self.goals[part].is_pure
                    goal.binds |= self.goals[part].binds
            if goal.kind == RELATED:
                self.uses_edges |= goal.code >= SECONDARY_CHILD
            if goal.is_pure and (goal.kind == RELATED or goal.kind == COUNT):
                goal.row = self.rows
                self.rows += 1
            self.goals.push_back(goal)
        self.given_tests = [*tests]
        for number, step in enumerate(tests):
            self.choices.append(Alternatives(step.values))
            goal.kind, goal.code, goal.number = step.kind, step.code, number
            goal.choice = <PyObject*>self.choices[-1]
            self.tests.push_back(goal)

    def unpassed_tests(self):
        return [self.given_tests[test.number] for test in self.tests]

    cdef int drop_passed_tests(self) except -1:
        cdef int i, at
        for i in range(<int>self.tests.size() - 1, -1, -1):
            for at in range(self.view.view_nodes.size()):
                if self.test(&self.tests[i], at):
                    self.tests.erase(self.tests.begin() + i)
                    break
        return 0

    cdef int begin(self, Sentence sentence, HeadRules rules) except -1:
        """Load a sentence and return its number of nodes. Only the head relations need `rules`."""
        if isinstance(sentence, Tree):
            self.view.load_phrases(sentence)
            if rules is not None:
                self.view.find_heads(rules)
        else:
            self.view.load_dependencies(sentence)
        if self.uses_edges:
            self.view.find_edges()
        fill(self.known, self.rows * self.view.view_nodes.size(), UNKNOWN)
        self.drop_passed_tests()
        self.undo(0)
        fill(self.named, self.named.size(), NO_NODE)
        self.candidates.clear()
        return self.view.view_nodes.size()

    def count(self, Sentence sentence not None, HeadRules rules):
        """Return how many matches there are."""
        cdef int at, count = 0
        if self.finds_all and self.named.size():
            return len(self.matches(sentence, rules))
        self.gives_names = False
        for at in range(self.begin(sentence, rules)):
            count += self.solve(self.goals.size() - 1, at, NULL)
            self.undo(0)
        return count

    def matches(self, Sentence sentence not None, HeadRules rules):
        """Return for each matching node a list of itself and of the first nodes that the names can
        have.

        A node is given as its index and whether its text is meant, or as None.
        """
        cdef View view = self.view
        cdef int i, at
        cdef Continuation report = Continuation(REPORT, 0, NULL)
        found = []
        self.gives_names = True
        for i in range(self.begin(sentence, rules)):
            at = view.order[i] if view.order.size() else i
            if self.finds_all and self.named.size():
                self.bindings = {}
                self.solve(self.goals.size() - 1, at, &report)
                found += [[self.describe(at), *binding] for binding in self.bindings]
            elif self.solve(self.goals.size() - 1, at, NULL):
                found.append([self.describe(at), *self.binding()])
            self.undo(0)
        return found

    def first(self, Sentence sentence not None, HeadRules rules):
        """Return the names' nodes and the variables' texts in the first match, or None."""
        cdef View view = self.view
        cdef int i, at
        cdef const Goal* label = &self.goals.back()
        while label.kind == AND:
            label = &self.goals[label.first]
        self.gives_names = True
        for i in range(self.begin(sentence, rules)):
            at = view.order[i] if view.order.size() else i
            if (label.kind == LABEL or label.kind == BASIC) and not self.test(label, at):
                continue  # as most nodes fail, and are tried again after each edit
            if self.solve(self.goals.size() - 1, at, NULL):
                self.tests.clear()  # they are to explain a pattern that never matches
                return self.binding(), [*self.variables]
        return None

    cdef list binding(self):
        return [self.describe(named_node) for named_node in self.named]

    cdef describe(self, int at):
        return (
            None if at == NO_NODE
            else (self.view.view_nodes[at].node, self.view.view_nodes[at].is_text)
        )

    cdef inline int undo(self, size_t size) except -1:
        while self.trail.size() > size:
            if self.trail.back().first < 0:
                self.variables[~self.trail.back().first] = None
            else:
                self.named[self.trail.back().first] = self.trail.back().second
            self.trail.pop_back()
        return 0

    cdef inline bint resume(self, const Continuation* rest) except -1:
        if rest and rest.goal == REPORT:
            return self.report()
        return not rest or self.solve(rest.goal, rest.at, rest.rest)

    cdef bint report(self) except -1:
        self.bindings[tuple(self.binding())] = None
        return False

    cdef bint solve(self, int number, int at, const Continuation* rest) except -1:
        """Return whether a goal holds at a node in a way that lets the rest hold.

        If not, no name is bound.
        """
        cdef const Goal* goal = &self.goals[number]
        cdef size_t size = self.trail.size()
        cdef bint holds
        self.steps += 1
        if self.steps > STEPS_PER_SIGNAL:
            self.steps = 0
            PyErr_CheckSignals()
        if not goal.is_pure:
            holds = self.expand(goal, at, rest)
        elif goal.binds and self.gives_names:
            self.gives_names = False
            holds = self.decide(goal, at)
            self.gives_names = True
            holds = holds and self.resume(rest) and self.expand(goal, at, NULL)
        else:
            holds = self.decide(goal, at) and self.resume(rest)
        if not holds:
            self.undo(size)
        return holds

    cdef inline bint decide(self, const Goal* goal, int at) except -1:
        """Return whether a pure goal holds here, without giving its names."""
        if goal.row < 0:
            return goal.kind == BIND or self.expand(goal, at, NULL)
        cdef char* known = &self.known[goal.row * self.view.view_nodes.size() + at]
        if known[0] == UNKNOWN:
            known[0] = HOLDS if self.expand(goal, at, NULL) else FAILS
        return known[0] == HOLDS

    cdef bint holds_alone(self, int number, int at) except -1:
        cdef size_t size = self.trail.size()
        cdef bint holds = self.solve(number, at, NULL)
        self.undo(size)
        return holds

    cdef bint expand(self, const Goal* goal, int at, const Continuation* rest) except -1:
        """Try a goal at a node according to its kind, and then the rest of the pattern."""
        cdef Continuation second
        if goal.kind == AND:
            second = Continuation(goal.second, at, rest)
            return self.solve(goal.first, at, &second)
        if goal.kind == OR:
            return self.solve(goal.first, at, rest) or self.solve(goal.second, at, rest)
        if goal.kind == NOT:
            return not self.holds_alone(goal.first, at) and self.resume(rest)
        if goal.kind == OPTIONAL:
            if self.holds_alone(goal.first, at):
                return self.solve(goal.first, at, rest)
            return self.resume(rest)
        if goal.kind == RELATED:
            return self.relate(goal, at, rest)
        if goal.kind == GROUP:
            return self.bind_group(goal, at, rest)
        if goal.kind == BIND:
            self.trail.push_back(pair[int, int](goal.number, self.named[goal.number]))
            self.named[goal.number] = at
            return self.resume(rest)
        return self.test(goal, at) and self.resume(rest)

    cdef bint test(self, const Goal* goal, int at) except -1:
        cdef Text label
        if goal.kind == LABEL or goal.kind == BASIC:
            return (<Alternatives>goal.choice).fits_label(self.view, at, goal.kind == BASIC)
        if goal.kind == FIELD:
            return (<Alternatives>goal.choice).fits_field(self.view, at, <Field>goal.code)
        if goal.kind == COUNT:
            return goal.number <= self.view.count(at, <Count>goal.code) <= goal.limit
        if goal.kind == SAME:
            return self.named[goal.number] == at
        if goal.kind != SAME_LABEL:
            return goal.kind == ANY or self.view.view_nodes[at].is_text
        if self.named[goal.number] == NO_NODE:
            return False
        label = self.view.label(self.named[goal.number], False)
        self.label.clear()
        if label.size:
            self.label.append(label.data, label.size)
        return self.view.label(at, False).same(Text(self.label.data(), self.label.size()))

    cdef bint bind_group(self, const Goal* goal, int at, const Continuation* rest) except -1:
        expression = (<Alternatives>goal.choice).expressions[0]
        found = expression.search(to_str(self.view.label(at, goal.limit)))
        if found is None:
            found = expression.search(to_str(self.view.other_label(at)))
        before = self.variables[goal.number]
        if found is None or found[goal.code] is None or before not in (None, found[goal.code]):
            return False
        if before is None:
            self.variables[goal.number] = found[goal.code]
            self.trail.push_back(pair[int, int](~goal.number, NO_NODE))
        return self.resume(rest)

    cdef bint relate(self, const Goal* goal, int at, const Continuation* rest) except -1:
        cdef size_t i, start = self.candidates.size()
        cdef bint holds = False
        if goal.code >= SECONDARY_CHILD:
            self.list_secondary(goal, at)
        else:
            list_related(self.view, <Relation>goal.code, goal.number, at, self.candidates)
        if goal.second != NO_GOAL:
            self.follow_chains(goal, start)
        self.steps += self.view.view_nodes.size() if goal.code > PARENT else 0
        for i in range(start, self.candidates.size()):
            if self.solve(goal.first, self.candidates[i], rest):
                holds = True
                break
        self.candidates.resize(start)
        return holds

    cdef int list_secondary(self, const Goal* goal, int at) except -1:
        cdef bint is_up = goal.code == SECONDARY_PARENT
        cdef Edge edge
        for edge in self.view.edges:
            if (edge.child if is_up else edge.parent) == at:
                if <object>goal.choice is None or (<Alternatives>goal.choice).fits(edge.function):
                    self.candidates.push_back(edge.parent if is_up else edge.child)
        return 0

    cdef int follow_chains(self, const Goal* goal, size_t start) except -1:
        """Go on from each candidate that may stand between. Many ways may lead to a later node."""
        cdef size_t i = start
        cdef int at, position = 0
        cdef vector[char] seen  # by position: whether the nodes next to it are listed
        if goal.code != CHILD and goal.code != PARENT:
            seen.resize(self.view.view_nodes.size())
        while i < self.candidates.size():
            at = self.candidates[i]
            i += 1
            if seen.size():
                view_node = self.view.view_nodes[at]
                position = view_node.last if goal.code == NEXT else view_node.first
                if seen[position]:
                    continue
            if self.holds_alone(goal.second, at):
                list_related(self.view, <Relation>goal.code, 0, at, self.candidates)
                if seen.size():
                    seen[position] = True
        return 0
