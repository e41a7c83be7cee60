"""Tunes Python's garbage collector for a process that holds a large case."""

import atexit
import gc

_ALLOCATIONS_BETWEEN_COLLECTIONS = 200_000


def collect_less_often() -> None:
    """A case is many small objects that live to the end; searching them for garbage is wasted."""
    first, *others = gc.get_threshold()
    if 0 < first < _ALLOCATIONS_BETWEEN_COLLECTIONS:
        gc.set_threshold(_ALLOCATIONS_BETWEEN_COLLECTIONS, *others)
        atexit.register(gc.freeze)
