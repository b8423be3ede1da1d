"""Native code for the stages that feed back from one sample to the next."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from platformdirs import user_cache_path

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile `function` on first use, and keep the result in the user's cache folder.

    There is no fast-math: reordered arithmetic would make results depend on the block size.
    Numba notices only changes to the function's own file, so pass in whatever comes from others.
    """
    return _compiled(function)


def frame_kernel(function: Function) -> Function:
    """Like `kernel`, with fast-math and without reference counts, so it may not allocate.

    It is for work in frames that lie where they do whatever the block size.
    """
    return _compiled(function, fastmath=True, _nrt=False)


def _compiled(function: Function, **options: Any) -> Function:
    theirs = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = theirs or str(user_cache_path("antdiv") / "numba")
    try:
        return cast(Function, numba.njit(cache=True, error_model="numpy", **options)(function))
    finally:
        numba.config.CACHE_DIR = theirs
