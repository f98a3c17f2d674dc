from libc.stdint cimport uint32_t

from treeconv.parsers.core.tokens cimport Token
from treeconv.parsers.passes.restoring.outline cimport Looks


cdef struct Clues:  # model files depend on the order
    # The site: a phrase, and for an empty element the place between two of its children.
    Looks phrase
    Looks left
    Looks right
    Looks left2
    Looks right2
    Looks head  # child
    Looks parent
    Looks grandparent
    Looks before  # the phrase's siblings
    Looks after
    Looks youngest
    Looks outer  # the nearest ancestor of another category
    Looks governor  # the nearest one above that with another head word
    Looks deep  # the lowest phrase that the site's phrase leads into
    Looks previous  # words
    Looks next
    Looks filler  # the nearest that commands the site
    Looks empty  # likewise
    uint32_t head_side
    uint32_t lefts  # sets of categories
    uint32_t rights
    uint32_t role1  # whether a child has it
    uint32_t role2
    uint32_t role3
    uint32_t role4
    uint32_t lacking  # roles that a sibling of the same category has
    uint32_t filler_path
    uint32_t filler_use
    uint32_t empty_path
    uint32_t added  # what was last added here
    # A link from there:
    uint32_t kind  # the empty element's word, or the edge's function
    uint32_t label  # the same, with category and function
    Looks target
    Looks above  # its parent
    Looks neighbour  # its sibling towards the site
    Looks ending  # its last child
    Looks top  # the lowest phrase that holds both
    Looks via  # its child towards the site
    Looks branch  # and towards the target
    uint32_t way  # the side, and the steps down
    uint32_t up
    uint32_t path  # the categories on the way up, without repeats
    uint32_t functions  # likewise
    uint32_t rank  # how many nearer candidates have its category
    uint32_t label_rank
    uint32_t distance
    uint32_t use  # how and where it is linked already
    uint32_t agrees  # in category and function, with what is added
    Token spare  # features read whole tokens
