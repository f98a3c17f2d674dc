"""A parser's confidence in an arc or a phrase.

It is the field `Confidence=0.93`, in a word's MISC or among the further fields of a node.
"""

from treeconv.trees.dependencies cimport DependencyTree, Row
from treeconv.trees.escapes cimport find_field
from treeconv.trees.phrases cimport Tree
from treeconv.trees.text cimport Buffer, otherwise, to_bytes, unless, view

cdef int KEY_SIZE = len("Confidence=")
cdef list SPELLED = [f"Confidence={percent / 100.0:.2f}" for percent in range(101)]


cdef Text confidence_field(Text fields) noexcept:
    """Return the whole field, or the empty text if there is none."""
    cdef Text value
    if fields.size <= KEY_SIZE or not find_field(fields, "Confidence", &value) or not value.size:
        return Text()
    return Text(value.data - KEY_SIZE, value.size + KEY_SIZE)


cdef object confidence_in(Text fields):
    """Return the confidence as a number, or None if there is none from 0 to 1."""
    cdef Text field = confidence_field(fields)
    try:
        confidence = float(to_bytes(field.tail(KEY_SIZE))) if field.size else -1
    except ValueError:
        return None
    return confidence if 0 <= confidence <= 1 else None


cdef Text with_confidence(Pool* pool, Text fields, confidence) except *:
    """Return the fields with another confidence, or for None without one."""
    cdef Buffer out
    cdef Text field
    while fields.size:
        field = fields.take(c'|')
        if not field.starts("Confidence="):
            out.put(field)
            out.byte(c'|')
    if confidence is None:
        return pool.keep(out.text().head(max(<int>out.size - 1, 0)))
    cdef int percent = <int>(100 * <double>confidence + 0.5)
    is_round = 0 <= percent <= 100 and percent / 100.0 == confidence
    spelled = SPELLED[percent] if is_round else f"Confidence={confidence}"
    out.put(view(spelled))
    return pool.keep(out.text())


def confidence_of(str fields):
    return confidence_in(view(fields))


def set_confidences(sentence, places, list confidences):
    """Give the confidences to these words, which count from 0, or to these entries of a Tree."""
    cdef Text* fields
    for place, confidence in zip(places, confidences, strict=True):
        if isinstance(sentence, DependencyTree):
            fields = &(<DependencyTree>sentence)._rows.at(place).misc
            fields[0] = with_confidence(
                &(<DependencyTree>sentence)._pool, unless(fields[0], "_"), confidence
            )
        else:
            fields = &(<Tree?>sentence)._nodes.at(place).extra
            fields[0] = with_confidence(&(<Tree>sentence)._pool, fields[0], confidence)


def forget_confidences(sentence):
    """Remove the confidences in place, and return how many there were."""
    cdef int count = 0
    cdef size_t i
    cdef Row* row
    cdef Text* fields
    if isinstance(sentence, DependencyTree):
        for i in range((<DependencyTree>sentence)._rows.size()):
            row = &(<DependencyTree>sentence)._rows[i]
            if confidence_field(row.misc).size:
                row.misc = with_confidence(&(<DependencyTree>sentence)._pool, row.misc, None)
                row.misc, count = otherwise(row.misc, "_"), count + 1
        return count
    for i in range((<Tree?>sentence)._nodes.size()):
        fields = &(<Tree>sentence)._nodes[i].extra
        if confidence_field(fields[0]).size:
            fields[0], count = with_confidence(&(<Tree>sentence)._pool, fields[0], None), count + 1
    return count
