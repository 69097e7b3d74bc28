"""What tells one detector from another: its name, and a hash of its code and its values."""

import hashlib
import sys
from collections import deque
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from enum import Enum
from functools import partial
from numbers import Number
from pathlib import PurePath
from types import CellType, CodeType, FunctionType, MethodType, ModuleType
from typing import Any

import numpy as np

# For a detector that its own run has changed, by its hash afterwards: the hash that it had before.
_changed_by_runs: dict[str, str] = {}


def name(detector: object) -> str:
    """The name of its function, or of its class."""
    while isinstance(detector, partial) and not hasattr(detector, "__name__"):
        detector = detector.func
    return str(getattr(detector, "__name__", type(detector).__name__)).strip("<>")


def before_run(detector: Callable[..., object]) -> str:
    """Its fingerprint. What it has noted during earlier runs makes no other detector of it."""
    now = _hash(detector)
    return _changed_by_runs.get(now, now)


def after_run(detector: Callable[..., object], fingerprint: str) -> None:
    """Remembers that the detector as it is now is still the one with this `fingerprint`."""
    if (now := _hash(detector)) != fingerprint:
        _changed_by_runs[now] = fingerprint


def _hash(detector: object) -> str:
    """Hashes all that can be reached from `detector`, breadth first."""
    digest, words = hashlib.blake2b(digest_size=8), set[str]()
    # The list also keeps each thing alive, so that no other gets its id.
    things, seen = [detector], set[int]()
    for thing in things:
        if thing is None or isinstance(thing, Number | str | bytes | range | np.generic):
            digest.update(f"{thing!r} ".encode(errors="replace"))
        elif isinstance(thing, np.ndarray) and not thing.dtype.hasobject:
            digest.update(f"{thing.dtype}{thing.shape}".encode())
            digest.update(np.ascontiguousarray(thing).reshape(-1).view(np.uint8).data)
        elif isinstance(thing, tuple) or id(thing) not in seen:
            seen.add(id(thing))
            parts: list[object] = []
            # An object that refuses to be looked into counts with what it has shown.
            with suppress(Exception):
                parts.extend(_parts(thing, words))
            digest.update(f"{type(thing).__name__}:{len(parts)} ".encode())
            things += parts
    return digest.hexdigest()


def _parts(thing: Any, words: set[str]) -> Iterator[object]:
    """What `thing` is made of. `words` gathers the names and strings of the code that is met."""
    if isinstance(thing, FunctionType):
        own = _words(thing.__code__)
        words |= own
        yield from (thing.__code__, thing.__defaults__, thing.__kwdefaults__)
        yield from thing.__closure__ or ()
        if not _is_library(thing.__globals__.get("__name__")):
            yield from (thing.__globals__[word] for word in sorted(own & thing.__globals__.keys()))
    elif isinstance(thing, CodeType):
        yield from (thing.co_code, thing.co_names, thing.co_consts)
    elif isinstance(thing, CellType):
        yield thing.cell_contents
    elif isinstance(thing, staticmethod | classmethod):
        yield thing.__func__
    elif isinstance(thing, property):
        yield thing.fget
    elif isinstance(thing, Enum | PurePath):
        yield str(thing)
    elif isinstance(thing, MethodType):
        yield from (thing.__func__, thing.__self__)
    elif isinstance(thing, partial):
        yield from (thing.func, thing.args, *sorted(thing.keywords.items()))
    elif isinstance(thing, type | ModuleType):
        yield thing.__name__
        if isinstance(thing, ModuleType) and not _is_library(thing.__name__):
            yield from (vars(thing)[word] for word in sorted(words & vars(thing).keys()))
        elif isinstance(thing, type) and not _is_library(thing.__module__):
            yield from thing.__bases__
            members = vars(thing).items()
            yield from (one for key, one in members if callable(one) or not key.startswith("_"))
    elif isinstance(thing, list | tuple | deque | np.ndarray):
        yield from thing.ravel() if isinstance(thing, np.ndarray) else thing
    elif isinstance(thing, set | frozenset):
        yield from sorted(_hash(item) for item in thing)
    elif isinstance(thing, dict):
        yield from _used(thing, words)
    elif isinstance(thing, Mapping) and _is_library(type(thing).__module__):
        # Such as the weights that `numpy.load` reads from a file.
        yield from _used(dict(thing), words)
    elif hasattr(type(thing), "__array__"):
        # A tensor may have to leave its graph and its device first.
        yield np.asarray(thing.detach().cpu() if hasattr(thing, "detach") else thing)
    else:
        yield from (type(thing), getattr(thing, "__name__", None))
        slots = getattr(type(thing), "__slots__", ())
        values = {slot: getattr(thing, slot, None) for slot in slots}
        values |= getattr(thing, "__dict__", {})
        if callable(thing):
            yield from values.items()
        elif _is_library(type(thing).__module__):
            yield from (item for item in values.items() if item[0] in words)
        else:
            yield from _used(values, words)


def _used(values: dict[Any, Any], words: set[str]) -> list[tuple[Any, Any]]:
    """The entries, but for the settings that the code passes over, such as a shard's number."""
    is_settings = any(key in words for key in values)
    unused = (int, float, str, PurePath) if is_settings else ()
    return [
        (key, one) for key, one in values.items() if key in words or not isinstance(one, unused)
    ]


def _words(code: CodeType) -> set[str]:
    inner = [_words(one) for one in code.co_consts if isinstance(one, CodeType)]
    return {*code.co_names, *(one for one in code.co_consts if isinstance(one, str))}.union(*inner)


def _is_library(module: str | None) -> bool:
    """Whether a module is Python's or an installed one, whose inner state is not the detector's."""
    if (module or "").partition(".")[0] in sys.stdlib_module_names - {"__main__"}:
        return True
    path = getattr(sys.modules.get(module or ""), "__file__", None) or ""
    return "site-packages" in path or "dist-packages" in path
