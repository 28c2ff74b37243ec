"""Sending one object to a cluster with many tasks."""

import pickle
from typing import Any

import cloudpickle


class Parcel:
    """Holds an object that is slow to pickle, as a model's formula is.

    Dask pickles a task several times on its way. The contents are pickled once, and are unpickled
    only where they are used.
    """

    def __init__(self, contents: Any):
        self._contents = contents
        self._pickled: bytes | None = None

    def contents(self) -> Any:
        if self._contents is None and self._pickled:
            self._contents = pickle.loads(self._pickled)
        return self._contents

    def __getstate__(self) -> dict[str, Any]:
        if self._pickled is None:
            self._pickled = cloudpickle.dumps(self._contents)
        return {"_contents": None, "_pickled": self._pickled}
