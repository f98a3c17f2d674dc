from libc.stdint cimport uint32_t

from treeconv.parsers.core.tokens cimport Token
from treeconv.parsers.passes.restoring.overt_tree cimport NodeFeatures


cdef struct SiteFeatures:  # model files depend on the order
    # The site: a phrase, and for an empty element the place between two of its children.
    NodeFeatures phrase
    NodeFeatures left
    NodeFeatures right
    NodeFeatures left2
    NodeFeatures right2
    NodeFeatures head  # child
    NodeFeatures parent
    NodeFeatures grandparent
    NodeFeatures before  # the phrase's siblings
    NodeFeatures after
    NodeFeatures youngest
    NodeFeatures outer  # the nearest ancestor of another category
    NodeFeatures governor  # the nearest one above that with another head word
    NodeFeatures deep  # the lowest phrase that the site's phrase leads into
    NodeFeatures previous  # words
    NodeFeatures next
    NodeFeatures filler  # the nearest that commands the site
    NodeFeatures empty  # likewise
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
    NodeFeatures target
    NodeFeatures above  # its parent
    NodeFeatures neighbour  # its sibling towards the site
    NodeFeatures ending  # its last child
    NodeFeatures top  # the lowest phrase that holds both
    NodeFeatures via  # its child towards the site
    NodeFeatures branch  # and towards the target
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
