"""Walk through XML that a real parser has found to be well-formed, without building objects."""

from libc.string cimport memchr

from treeconv.trees.text cimport Buffer, Pool, Text, is_space, stripped


cdef struct Item:  # an element's start tag, or a comment, text or the like, which has no name
    Text source
    Text name
    Text attributes
    bint has_content


cdef inline int behind(Text text, const char* closing) noexcept:
    cdef int at = 0
    while at < text.size and not text.tail(at).starts(closing):
        at += 1
    return min(at + Text(closing).size, text.size)


cdef inline bint next_item(Text* rest, Item* item) noexcept:
    """Move to the next item of the current element; or past its end tag, and return False."""
    cdef int end = 1, start = 0
    cdef const char* quote
    while start < rest.size and is_space(rest.data[start]):
        start += 1
    cdef Text text = rest.tail(start)
    item.name, item.has_content = Text(), False
    if text.size < 2 or text.starts("</"):
        rest[0] = text.tail(behind(text, ">"))
        return False
    if text.data[0] != c'<':
        end = text.find(c'<')
    elif text.data[1] == c'?':
        end = behind(text, "?>")
    elif text.data[1] == c'!':
        end = behind(text, "-->") if text.starts("<!--") else behind(text, "]]>")
    else:
        while end < text.size and not (is_space(text.data[end]) or text.data[end] in b"/>"):
            end += 1
        item.name, start = text.part(1, end), end
        while end < text.size and text.data[end] != c'>':
            if text.data[end] in b"\"'":
                quote = <const char*>memchr(
                    text.data + end + 1, text.data[end], text.size - end - 1
                )
                end = quote - text.data if quote else text.size - 1
            end += 1
        item.has_content = text.data[end - 1] != c'/'
        item.attributes = text.part(start, end)
        end = min(end + 1, text.size)
    item.source, rest[0] = text.head(end), text.tail(end)
    return True


cdef inline Text whole_item(Text* rest, Item* item) except *:
    """Move past the item that was just found, and return all its text."""
    cdef Item inner
    cdef int depth = item.has_content
    while depth:
        depth += inner.has_content if next_item(rest, &inner) else -1
    return stripped(Text(item.source.data, rest.data - item.source.data))


cdef inline bint next_attribute(Text* attributes, Pool* pool, Text* name, Text* value) except? -1:
    cdef int equals = attributes.find(c'='), start = equals + 1, i
    while start < attributes.size and is_space(attributes.data[start]):
        start += 1
    if start >= attributes.size:
        return False
    name[0] = stripped(attributes.head(equals))
    cdef int end = attributes.find(attributes.data[start], start + 1)
    value[0] = attributes.part(start + 1, end)
    attributes[0] = attributes.tail(min(end + 1, attributes.size))
    for i in range(value.size):
        if value.data[i] in b"&\t\n\r":
            value[0] = resolved(pool, value[0])
            break
    return True


cdef inline Text resolved(Pool* pool, Text value) except *:
    """Return an attribute's value with references replaced and white space normalized."""
    cdef Buffer out
    cdef Text name
    cdef unsigned code
    cdef int i, extra
    cdef bint is_hex
    while value.size:
        if value.data[0] != c'&':
            out.byte(c' ' if is_space(value.data[0]) else value.data[0])
            value = value.tail(1)
            continue
        name = value.take(c';').tail(1)
        if not name.starts("#"):
            out.byte(
                c'<' if name.equals("lt") else c'>' if name.equals("gt")
                else c'&' if name.equals("amp") else c'"' if name.equals("quot") else c"'"
            )
            continue
        code, is_hex = 0, name.starts("#x")
        for i in range(1 + is_hex, name.size):
            code = code * (16 if is_hex else 10) + (name.data[i] & 15) + 9 * (name.data[i] > c'9')
        extra = (code > 0x7F) + (code > 0x7FF) + (code > 0xFFFF)  # bytes that continue it in UTF-8
        out.byte((code >> 6 * extra) | ((0xFF80 >> extra) & 0xFF if extra else 0))
        for i in range(extra - 1, -1, -1):
            out.byte(0x80 | ((code >> 6 * i) & 0x3F))
    return pool.keep(out.text())
