"""The model file: safetensors with a version, a checksum, a JSON description and tables.

It holds data only. docs/parsers.md gives the layout.
"""

import json
import os
import zlib
from collections.abc import Mapping
from typing import Any

from treeconv.errors import ModelError
from treeconv.parsers.parts import Description, Tables
from treeconv.parsers.weights import Weights

VERSION = 1
_MAX_HEADER = 1 << 24


def _checksum(blobs: Mapping[str, bytes | memoryview]) -> int:
    checksum = 0
    for name in sorted(blobs):
        checksum = zlib.crc32(blobs[name], zlib.crc32(name.encode(), checksum))
    return checksum


def serialized(description: Description, tables: Tables) -> bytes:
    import numpy
    from safetensors.numpy import save

    shapes = {
        name: [table.columns, table.bits, table.step]
        for name, table in tables.items()
        if isinstance(table, Weights)
    }
    blobs = {name: t if isinstance(t, bytes) else t.to_bytes() for name, t in tables.items()}
    blobs["description"] = json.dumps(description | {"shapes": shapes}, sort_keys=True).encode()
    arrays = {
        name: numpy.frombuffer(blob, "i1" if name in shapes else "u1")
        for name, blob in blobs.items()
    }
    stamp = json.dumps({"version": VERSION, "crc32": _checksum(blobs)})
    return save(arrays, {"treeconv": stamp})


def _blobs(data: memoryview, name: str) -> dict[str, memoryview]:
    """Views of the tensors. The library would copy each, which doubles the time to start."""
    size = int.from_bytes(data[:8], "little")
    try:
        header: dict[str, Any] = json.loads(bytes(data[8 : 8 + min(size, _MAX_HEADER)]))
        stamp = json.loads(header.pop("__metadata__")["treeconv"])
        if stamp["version"] > VERSION:
            raise ModelError(
                f"{name}: the model has format version {stamp['version']}, and this treeconv "
                f"reads up to {VERSION}; install a newer treeconv"
            )
        body = data[8 + size :]
        spans = {key: slice(*entry["data_offsets"]) for key, entry in header.items()}
        expected, blobs = stamp["crc32"], {key: body[span] for key, span in spans.items()}
        whole = max(span.stop for span in spans.values()) == len(body)
    except (ValueError, TypeError, KeyError, AttributeError):
        raise ModelError(f"{name}: not a treeconv model, or its header is damaged") from None
    if not whole or _checksum(blobs) != expected:
        raise ModelError(f"{name}: the model file is cut short or has been altered")
    return blobs


def deserialized(data: bytes | memoryview, name: str) -> tuple[Description, Tables]:
    blobs = _blobs(memoryview(data), name)
    description = json.loads(bytes(blobs.pop("description")))
    shapes = description.pop("shapes")
    tables: Tables = {
        key: Weights(shapes[key][0], shapes[key][1], shapes[key][2], blob)
        if key in shapes
        else bytes(blob)
        for key, blob in blobs.items()
    }
    return description, tables


def file_contents(path: str | os.PathLike[str]) -> bytes | memoryview:
    """The bytes of a model file, mapped where that is possible, and decompressed."""
    import mmap

    from treeconv.formats.source import raw_chunks

    try:
        with open(path, "rb") as file:
            if os.path.isfile(path) and file.read(9)[8:] == b"{":
                return memoryview(mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ))
    except OSError as error:
        raise ModelError(f"{os.fspath(path)}: {error.strerror}") from None
    return b"".join(raw_chunks(path))
