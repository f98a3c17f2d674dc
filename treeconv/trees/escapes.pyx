"""The two reversible ways to escape text.

`escape` writes `-U+0009-` and `-LRB-`, and protects words and labels in treebank files. It leaves
ordinary text alone, because other tools read those files. `quote` writes `%09`, and protects values
in the places whose syntax is ours: encoded labels, and `Key=value|Key=value` fields.
"""

from cpython.unicode cimport PyUnicode_AsUTF8String

from treeconv.trees.text cimport to_bytes, to_str, view

from treeconv.errors import TreeconvError, UsageError

cdef const char* HEX = "0123456789ABCDEF"


cdef inline int hex_byte(const char* digits) noexcept:
    cdef int value = 0, i
    for i in range(2):
        if c'0' <= digits[i] <= c'9':
            value = value * 16 + digits[i] - 48
        elif c'A' <= digits[i] <= c'F':
            value = value * 16 + digits[i] - 55
        else:
            return -1
    return value


cdef inline int put_hex(Buffer* out, unsigned char c) except -1:
    out.byte(HEX[c >> 4])
    out.byte(HEX[c & 15])


cdef inline int escape_at(Text text) noexcept:
    """Return the character whose escape begins `text`, or -1."""
    if text.size < 8 or not text.starts("-U+00") or text.data[7] != c'-':
        return -1
    cdef int c = hex_byte(text.data + 5)
    return c if c <= 32 or c in b"#%-|" else -1


cdef int escape_for_xml(Buffer* out, Text text, int what) except -1:
    """Write `text` as `escape` does, and also escape U+FFFE and U+FFFF, which XML cannot hold."""
    cdef Buffer plain
    if text.find(<char>0xEF) == text.size == text.find(c'+'):
        return escape(out, text, what)
    escape(&plain, text, what)
    spelling = to_bytes(plain.text()).replace(b"-U+FFF", b"-U+002D-U+FFF")
    spelling = spelling.replace(b"\xef\xbf\xbe", b"-U+FFFE-").replace(b"\xef\xbf\xbf", b"-U+FFFF-")
    out.put(Text(spelling, len(spelling)))


cdef int escape(Buffer* out, Text text, int what) except -1:
    """Write `text` with its control characters escaped, and those that the flags in `what` name."""
    cdef int i = -1, start = 0
    cdef unsigned char c
    if not text.size:
        out.add("-U+-")
    while True:
        i = 0 if i < 0 and what & FIRST else text.find_blank_or(i + 1, c'(', c')', c'-')
        if i == text.size:
            break
        c = text.data[i]
        if c > c'-':
            continue
        if c == c'(' or c == c')':
            if what & PARENS:
                out.put(text.part(start, i))
                out.add("-LRB-" if c == c'(' else "-RRB-")
                start = i + 1
        elif (
            c < 32
            or (i == 0 and what & FIRST)
            or (c == 32 and what & SPACES)
            or (c == 32 and what & STRAY_SPACES
                and (i == 0 or i == text.size - 1 or text.data[i - 1] == 32))
            or (c == c'-' and (text.tail(i).starts("-U+00") or text.equals("-U+-")))
        ):
            out.put(text.part(start, i))
            out.add("-U+00")
            put_hex(out, c)
            out.byte(c'-')
            start = i + 1
    out.put(text.tail(start))


cdef Text unescape(Pool* pool, Text text, int what) except *:
    """Undo `escape`, and what PARENS or NOT_IN_XML in `what` stand for.

    The result is `text` itself or lives in `pool`.
    """
    if not may_be_escaped(text):
        return text
    if text.equals("-U+-"):
        return Text()
    cdef Buffer out
    cdef int i = 0, start = 0, c, width
    while i < text.size:
        c, width = -1, 5
        if text.data[i] == c'-':
            if what & PARENS and text.tail(i).starts("-LRB-"):
                c = c'('
            elif what & PARENS and text.tail(i).starts("-RRB-"):
                c = c')'
            elif what & NOT_IN_XML and (
                text.tail(i).starts("-U+FFFE-") or text.tail(i).starts("-U+FFFF-")
            ):
                out.put(text.part(start, i))
                out.add(b"\xef\xbf")
                c, width, start = 0xBE + text.data[i + 6] - c'E', 8, i
            else:
                c, width = escape_at(text.tail(i)), 8
        if c < 0:
            i += 1
        else:
            out.put(text.part(start, i))
            out.byte(c)
            i = start = i + width
    if not start:
        return text
    out.put(text.tail(start))
    return pool.keep(out.text())


cdef inline int wide_space(Text text) noexcept:
    """Return the byte length of the non-ASCII white space that begins `text`, or 0."""
    cdef const unsigned char* b = <const unsigned char*>text.data
    if text.size >= 2 and b[0] == 0xC2 and (b[1] == 0x85 or b[1] == 0xA0):
        return 2
    if text.size < 3 or not 0xE1 <= b[0] <= 0xE3:
        return 0
    cdef int code = (b[0] & 15) << 12 | (b[1] & 63) << 6 | b[2] & 63
    if 0x2000 <= code <= 0x200A or code in (0x1680, 0x2028, 0x2029, 0x202F, 0x205F, 0x3000):
        return 3
    return 0


cdef inline int maybe_quoted(Text text, int start, int where) noexcept:
    """Return the position of the next byte that `quote` has to look at. Four begin wide spaces."""
    cdef int at = text.find_blank_or(start, c'%', c'|', c'=', 0xC2, 0xE1, 0xE2, 0xE3)
    if where != IN_LABEL:
        return at
    return text.head(at).find_blank_or(start, c'/', c':', c'~', c'#', c'^', c'.', c'<', c'>')


cdef int quote(Buffer* out, Text text, int where) except -1:
    """Write `text` with percent escapes for the characters that are reserved `where` it stands."""
    cdef int i = -1, start = 0, pending = 0
    cdef unsigned char c
    cdef bint reserved = where == IN_LABEL and (text.equals("-") or text.equals("_"))
    while True:
        i = i + 1 if pending or reserved else maybe_quoted(text, i + 1, where)
        if i >= text.size:
            break
        c = text.data[i]
        if c >= 0xC2:
            pending = wide_space(text.tail(i))
        if (
            pending or reserved or c < 32 or c == c'%'
            or (c == 32 and (where != IN_LINE or i == 0 or i == text.size - 1))
            or (where != IN_LINE and (c == c'|' or c == c'='))
            or (where == IN_LABEL and c in b"/:~#^.<>")
        ):
            out.put(text.part(start, i))
            out.byte(c'%')
            put_hex(out, c)
            start = i + 1
            pending -= pending > 0
    out.put(text.tail(start))


cdef inline int quoted_at(Text text, int i) noexcept:
    return hex_byte(text.data + i + 1) if i + 2 < text.size and text.data[i] == c'%' else -1


cdef Text unquote(Pool* pool, Text text) except *:
    """Undo `quote`. The result is `text` itself or lives in `pool`."""
    if text.find(c'%') == text.size:
        return text
    cdef Buffer out
    cdef int i = text.find(c'%'), start = 0, c
    cdef bint wide = False
    while i < text.size:
        c = quoted_at(text, i)
        if c >= 0:
            wide |= c > 127
            out.put(text.part(start, i))
            out.byte(c)
            start = i + 3
        i = text.find(c'%', max(start, i + 1))
    out.put(text.tail(start))
    if wide:  # a foreign label may name bytes that are no UTF-8
        valid = to_str(out.text())
        return pool.keep(view(valid))
    return pool.keep(out.text())


cdef int put_field(Buffer* out, Text key, Text value) except -1:
    """Append to the fields that `out` holds."""
    if out.size:
        out.byte(c'|')
    quote(out, key, IN_FIELD)
    out.byte(c'=')
    quote(out, value, IN_FIELD)


cdef bint find_field(Text fields, const char* key, Text* value) noexcept nogil:
    """Look up the value of `key`, still quoted."""
    while fields.size:
        value[0] = fields.take(c'|')
        if value.take(c'=').equals(key):
            return True
    value[0] = Text()
    return False


def join_fields(dict fields):
    """Write a mapping as `Key=value|Key=value`."""
    cdef Buffer out
    for key, value in fields.items():
        put_field(&out, view(key), view(value))
    return to_str(out.text())


def split_fields(str fields):
    """Read `Key=value|Key=value` as a dictionary. That inverts `join_fields`."""
    cdef Pool pool
    cdef Text rest = view(fields), value
    result = {}
    while rest.size:
        value = rest.take(c'|')
        key = to_str(unquote(&pool, value.take(c'=')))
        result[key] = to_str(unquote(&pool, value))
    return result


def spelled(str text, bint stray_spaces=False):
    """Return `text` with its control characters escaped, and on request its stray spaces."""
    cdef Buffer out
    if text:
        escape(&out, view(text), STRAY_SPACES * stray_spaces)
    return to_str(out.text())


def unspelled(str text):
    """Return the inverse of `spelled`."""
    cdef Pool pool
    return to_str(unescape(&pool, view(text), 0))


def escaped_for_xml(str text):
    """Return `text` with all characters escaped that XML cannot hold."""
    cdef Buffer out
    if text:
        escape_for_xml(&out, view(text), 0)
    return to_str(out.text())


def unescaped_from_xml(str text):
    """Return the inverse of `escaped_for_xml`."""
    cdef Pool pool
    return to_str(unescape(&pool, view(text), NOT_IN_XML))


def checked_text(value, str name):
    """Return a caller's value as a plain string that UTF-8 can hold. `name` says what it is."""
    if not isinstance(value, str):
        raise UsageError(f"the {name} must be a string, not {type(value).__name__}")
    try:
        return PyUnicode_AsUTF8String(value).decode()
    except UnicodeEncodeError:
        raise TreeconvError(f"the {name} {value!a} holds half of a surrogate pair") from None
