"""Files as people really save them, and output that is written whole or not at all."""

import codecs
import os
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path
from typing import BinaryIO, TypeAlias, cast

from lexsat.errors import InputError

FileName: TypeAlias = str | os.PathLike[str]

_COMPRESSORS = {".gz": "gzip", ".xz": "lzma", ".lzma": "lzma", ".bz2": "bz2"}
_MAGIC = {b"\x1f\x8b": "gzip", b"\xfd7zXZ\0": "lzma", b"\x5d\0\0": "lzma", b"BZh": "bz2"}
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def name_of(file: FileName) -> str:
    return "standard input" if file == "-" else os.fspath(file)


def suffix_of(file: FileName) -> str:
    """The suffix in lower case, looking past that of a compressor."""
    path = Path(os.fspath(file).lower())
    return (path.with_suffix("") if path.suffix in _COMPRESSORS else path).suffix


def read_bytes(file: FileName) -> bytes:
    """A file, or `-` for standard input: decompressed, in an ASCII superset, with \\n line ends."""
    name = name_of(file)
    try:
        data = sys.stdin.buffer.read() if file == "-" else Path(file).read_bytes()
    except OSError as error:
        raise InputError(f"{name}: {error.strerror}") from None
    data = _recode(_decompress(data, name), name)
    if b"\r" in data:
        data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return data.rstrip(b"\x1a")


def text_of(data: bytes) -> str:
    """UTF-8 where the bytes allow it, else Latin-1, which never fails."""
    try:
        return data.decode()
    except UnicodeDecodeError:
        return data.decode("latin-1")


def _decompress(data: bytes, name: str) -> bytes:
    for magic, module in _MAGIC.items():
        if data.startswith(magic):
            try:
                return cast(bytes, import_module(module).decompress(data))
            except MemoryError:
                raise
            except Exception as error:  # the three modules share no narrower base class
                raise InputError(f"{name}: the {module} data is damaged: {error}") from None
    return data


def _recode(data: bytes, name: str) -> bytes:
    encoding = next((codec for mark, codec in _MARKS.items() if data.startswith(mark)), None)
    if encoding is None and len(data) > 1 and (data[0] == 0) != (data[1] == 0):
        encoding = "utf-16-le" if data[1] == 0 else "utf-16-be"
    if encoding is None:
        return data.removeprefix(codecs.BOM_UTF8)
    try:
        return data.decode(encoding).encode()
    except UnicodeError:
        raise InputError(f"{name}: starts as {encoding} text but is damaged or binary") from None


@contextmanager
def writing(file: FileName) -> Iterator[BinaryIO]:
    """A stream whose content replaces `file` only if the block ends well.

    `-` is standard output, and a suffix of .gz, .xz or .bz2 compresses.
    """
    if file == "-":
        sys.stdout.flush()
        yield sys.stdout.buffer
        sys.stdout.buffer.flush()
        return
    path = Path(file)
    try:
        if path.exists() and not path.is_file():  # a pipe or a device cannot be replaced
            with path.open("wb") as stream:
                yield stream
            return
        target = path.resolve()
        with tempfile.TemporaryDirectory(dir=target.parent, prefix=".lexsat-") as folder:
            draft = Path(folder, path.name)
            module = _COMPRESSORS.get(path.suffix.lower())
            with (import_module(module).open if module else open)(draft, "wb") as stream:
                yield stream
            if target.exists():
                draft.chmod(target.stat().st_mode)
            draft.replace(target)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"{path}: cannot write: {error.strerror}") from None
