"""Numba compiles the loops over cells, and keeps the machine code on disk for the next start.

Avoid `while True` in them: Numba 0.68 has translated such a loop wrongly, with no error.
"""

import zlib
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

_Function = TypeVar("_Function", bound=Callable[..., Any])
# Each wrapper that is left out shortens the first compilation.
_jit: Any = partial(cast(Any, numba.njit), error_model="numpy", no_cfunc_wrapper=True)
_CHECKSUM = zlib.crc32(b"".join(map(Path.read_bytes, sorted(Path(__file__).parent.glob("*.py")))))


def compiled(function: _Function) -> _Function:
    """For a function that only other compiled functions call."""
    return _jit(no_cpython_wrapper=True)(function)


def compiled_for_python(function: _Function) -> _Function:
    """For a function that Python calls."""
    # Numba would keep its old code after a change to a file that this function only calls into.
    function.__qualname__ += f"_{_CHECKSUM:x}"
    try:
        return _jit(cache=True, nogil=True)(function)
    except RuntimeError:
        # No folder can be written to, so each process compiles it anew.
        return _jit(nogil=True)(function)
