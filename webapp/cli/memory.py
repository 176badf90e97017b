"""Keeping a long-running process small."""

import ctypes
import gc

_M_ARENA_MAX = -8


def settle_in() -> None:
    """Call it once the app is made, and before its threads start."""
    # glibc gives each thread a heap that keeps its own peak. Python's threads take turns anyway.
    if tune := getattr(ctypes.CDLL(None), "mallopt", None):
        tune(_M_ARENA_MAX, 1)
    # What is here now stays, so a full collection has little to look at, and can come often.
    gc.freeze()
    gc.set_threshold(2000, 2, 2)
