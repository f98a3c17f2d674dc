"""Tell a file's format from how it begins, also where it is one that we do not read."""

import re
from typing import NamedTuple

from treeconv.errors import InputError
from treeconv.formats import registry
from treeconv.formats.traits import Family

_SIGNED = [family for family in registry.FAMILIES if family.sign]
# Group n holds the sign of the n-th family. The earliest match in a file decides.
_SIGNS = re.compile(
    b"|".join(b"(%b)" % family.sign for family in _SIGNED), re.MULTILINE | re.VERBOSE
)
_GLANCE = 20_000  # bytes
_PML = rb'\s[^>]*?xmlns="http://ufal\.mff\.cuni\.cz/pdt/pml/'
_NAME_THE_A_FILE = "only the analytical layer is read, so name the .a file"


class OtherFormat(NamedTuple):
    """A format that treeconv knows but does not read."""

    name: str
    piece: bytes  # a text that the pattern needs, which is quicker to look for
    pattern: bytes
    advice: str = ""


_EXPORT_XML = "its treebanks also come in Negra export or TIGER-XML"
_OTHER_FORMATS = (
    OtherFormat(
        *("a relative of CoNLL-2012 with other columns", b"#begin document", rb"^#begin document"),
        "CoNLL-2012 has a document, a part and a word's number before each word",
    ),
    OtherFormat("CCGbank", b"(<", rb"^\(<[TL] \S+ \S+ \S+.*>"),
    OtherFormat(
        *("French Treebank XML", b"<SENT", rb"^\s*<(?s:.*?)<SENT[\s>](?s:.*?)<w\s"),
        "FrenchXMLTreeReader in Stanford CoreNLP converts it to Penn brackets",
    ),
    OtherFormat("ExportXML", b"<exml-doc", rb"<exml-doc[\s>]", _EXPORT_XML),
    OtherFormat(
        "ExportXML", b"<sentence", rb"<sentence[\s>](?s:.*?)<word\s[^>]*\bfunc=", _EXPORT_XML
    ),
    OtherFormat(
        *("Malt-XML", b"<word", rb"<sentence[\s>](?s:.*?)<word\s[^>]*\bdeprel="),
        "MaltConverter converts it to Malt-TAB",
    ),
    OtherFormat(
        *("the tectogrammatical layer of Prague PML", b"<tdata", rb"<tdata[\s>]"),
        f"that is not read; {_NAME_THE_A_FILE}",
    ),
    OtherFormat(
        "the morphological layer of Prague PML", b"<mdata", rb"<mdata[\s>]", _NAME_THE_A_FILE
    ),
    OtherFormat("the word layer of Prague PML", b"<wdata", rb"<wdata[\s>]", _NAME_THE_A_FILE),
    OtherFormat(
        *("Prague PML with another schema than the analytical layer's", b"/pdt/pml/", _PML),
        "Treex converts its own files, and those of several treebanks, to CoNLL-U",
    ),
    OtherFormat("TEI XML", b"<TEI", rb"<TEI[\s>.]"),
    OtherFormat(
        *("AnCora XML", b" wd=", rb"<sentence[\s>](?s:.*?)<\w+\s[^>]*\bwd="),
        "AnCoraProcessor in Stanford CoreNLP converts it to Penn brackets",
    ),
    OtherFormat(
        *("FoLiA XML", b"<FoLiA", rb"<FoLiA[\s>]"),
        "folia2columns in FoLiA-tools writes its words and tags as a table",
    ),
)


def _family_of(sign: re.Match[bytes]) -> Family:
    assert sign.lastindex is not None
    return _SIGNED[sign.lastindex - 1]


def other_format(head: bytes) -> OtherFormat | None:
    """Return the known format that treeconv does not read, if the file is in one."""
    our_sign = _SIGNS.search(head)
    sure_sign = _family_of(our_sign).sure_sign if our_sign else b""
    if our_sign and not sure_sign and not head.startswith(b"(<", our_sign.start()):
        head = head[: our_sign.start()]
    head = head[:_GLANCE]
    for other in _OTHER_FORMATS:
        if other.piece in head and (found := re.search(other.pattern, head, re.MULTILINE)):
            # What a word or a comment in one of our formats mentions does not count.
            is_ours = our_sign is not None and our_sign.start() < found.start()
            if not is_ours or sure_sign not in head:
                return other
    return None


def by_content(head: bytes, path: str) -> str | None:
    """Return the built-in format of a file that begins with `head`, or None if it shows none."""
    for family in registry.FAMILIES:
        if family.recognizer and (name := registry.load(family.recognizer)(head)):
            return str(name)
    sign = _SIGNS.search(head)
    if not sign:
        return None
    family = _family_of(sign)
    if not family.detector:
        return family.formats[0].name
    return str(registry.load(family.detector)(head, sign.start(), path))


def by_plugin(head: bytes, path: str) -> str | None:
    """Return the format of a plug-in that has the file's extension, or that recognizes it."""
    plugins = registry.load_plugins()
    if (name := registry.by_extension(path)) in plugins:
        return name
    for name, code in plugins.items():
        try:
            if hasattr(code, "recognize") and code.recognize(
                head[:_GLANCE].decode(errors="ignore")
            ):
                return name
        except Exception as error:  # another package's code can raise anything
            cause = f"the plug-in for {name} has failed: {error!r}; name the format with --from"
            raise InputError(cause, path, 1) from None
    return None
