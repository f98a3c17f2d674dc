"""The model file: safetensors with a version, a checksum, a JSON description and tables.

It holds data only. docs/parsers.md gives the layout.
"""

import os
import zlib

import msgspec

from treeconv.errors import ModelError, UsageError
from treeconv.formats.io.protection import Content, record_input
from treeconv.parsers.core.memory import Block
from treeconv.parsers.core.records import Tables
from treeconv.parsers.model.description import ModelSpec

VERSION = 3
_MIGRATED_VERSION = 2  # the lowest that is written
_SIZE_BYTES = 8  # of the number that says how long the header is
_MAX_HEADER = 1 << 24
_DESCRIPTION = "description"


def _checksum(blobs: Tables) -> int:
    checksum = 0
    for name in sorted(blobs):
        checksum = zlib.crc32(blobs[name], zlib.crc32(name.encode(), checksum))
    return checksum


def version_for(spec: ModelSpec) -> int:
    """Return the lowest format version that can hold a model, so that older releases read it."""
    newer_parts = (
        spec.source,
        spec.arc_confidence,
        spec.tokenizer and spec.tokenizer.abbreviations,
        spec.parser.search.recombines,
        spec.word_network and spec.word_network.in_bytes,
        spec.neural and spec.neural.quantized,
    )
    return VERSION if any(newer_parts) else _MIGRATED_VERSION


def serialize(spec: ModelSpec, tables: Tables) -> bytes:
    fields = msgspec.structs.asdict(spec)
    if spec.source is None:  # version 2 has no such key
        del fields["source"]
    if not spec.arc_confidence:
        del fields["arc_confidence"]
    return packed(fields, tables, version_for(spec))


def packed(description: object, tables: Tables, version: int) -> bytes:
    import numpy
    from safetensors.numpy import save

    blobs = tables | {_DESCRIPTION: msgspec.json.encode(description)}
    stamp = msgspec.json.encode({"version": version, "crc32": _checksum(blobs)})
    arrays = {name: numpy.frombuffer(blob, "u1") for name, blob in blobs.items()}
    return save(arrays, {"treeconv": stamp.decode()})


def _blobs(data: memoryview, name: str) -> tuple[int, Tables]:
    """Return the format version and a view of each tensor.

    The safetensors library would copy each tensor, which slows the start.
    """
    end = _SIZE_BYTES + min(int.from_bytes(data[:_SIZE_BYTES], "little"), _MAX_HEADER)
    try:
        header = msgspec.json.decode(data[_SIZE_BYTES:end])
        stamp = msgspec.json.decode(header.pop("__metadata__")["treeconv"])
        if stamp["version"] > VERSION:
            raise ModelError(
                f"{name}: the model has format version {stamp['version']}, and this treeconv "
                f"reads up to {VERSION}; install a newer treeconv"
            )
        body = data[end:]
        spans = {key: slice(*entry["data_offsets"]) for key, entry in header.items()}
        blobs: Tables = {key: body[span] for key, span in spans.items()}
        expected, whole = stamp["crc32"], max(span.stop for span in spans.values()) == len(body)
    except (msgspec.DecodeError, ValueError, TypeError, KeyError, AttributeError):
        raise ModelError(f"{name}: not a treeconv model, or its header is damaged") from None
    if not whole or _checksum(blobs) != expected:
        raise ModelError(f"{name}: the model file is cut short or has been altered")
    return stamp["version"], blobs


def deserialize(data: bytes | memoryview, name: str) -> tuple[ModelSpec, Tables, int]:
    """Return a model file's description, its tables and its format version.

    A description that is not valid raises ValueError or a similar error.
    """
    version, tables = _blobs(memoryview(data), name)
    description = tables.pop(_DESCRIPTION)
    try:
        if version >= _MIGRATED_VERSION:
            return msgspec.json.decode(description, type=ModelSpec), tables, version
        from treeconv.parsers.model.version1 import migrate_description

        spec = msgspec.convert(migrate_description(msgspec.json.decode(description)), ModelSpec)
        return spec, tables, version
    except (msgspec.DecodeError, AttributeError) as error:
        raise ValueError(error) from None


def contents(path: str | os.PathLike[str]) -> memoryview:
    """Return the bytes of a model file, decompressed, in memory that suits its tables."""
    from treeconv.formats.io.source import raw_chunks

    if not isinstance(path, str | os.PathLike):
        raise UsageError(f"expected the path of a model file, not {type(path).__name__}")
    record_input(path, Content.MODEL)
    try:
        with open(path, "rb", buffering=0) as file:
            if os.path.isfile(path):
                data = memoryview(Block(os.fstat(file.fileno()).st_size, zeroed=False))
                if file.readinto(data) == len(data) and bytes(data[_SIZE_BYTES:][:1]) == b"{":
                    return data
    except OSError as error:
        raise ModelError(f"{os.fspath(path)}: {error.strerror}") from None
    return memoryview(b"".join(raw_chunks(path)))
