"""From Python's arguments to the library's, and from its results to Python's."""

from __future__ import annotations

import os
import warnings
from collections.abc import Iterable, Mapping
from typing import Any, Union

import numpy as np

from ._errors import InputError, IonorayWarning
from ._process import call
from ._results import Result, Table
from ._wire import is_missing

PathLike = Union[str, "os.PathLike[str]"]
#: A scene's keys, or the path of a scene file.
Scene = Union[Mapping[str, Any], PathLike]
#: A result, a table, a DataFrame, a Dataset, a dict of columns, or a list of dicts.
Rows = Any
#: A file, a folder or "LINK=PATH", or several of them.
Files = Union[PathLike, Iterable[PathLike]]


def result(answer: dict[str, Any], stacklevel: int = 3) -> Result:
    """Its warnings are also issued, for the line that called the package."""
    skipped = [f"skipped {failure['message']}" for failure in answer.get("failures", ())]
    for text in [*skipped, *answer.get("warnings", ())]:
        warnings.warn(text, IonorayWarning, stacklevel=stacklevel)
    return Result(answer)


def compute(name: str, args: list[Any], options: dict[str, Any]) -> Result:
    """For a function whose last argument is its options. One that is None is left out."""
    given = {key: value for key, value in options.items() if value is not None}
    on_progress = given.pop("onProgress", None)
    if not (on_progress is None or callable(on_progress)):
        raise InputError("onProgress must be a function")
    run = {"wantsProgress": on_progress is not None}
    if "workers" in given:
        run["workers"] = given.pop("workers")
    return result(call(name, [*args, given], run, on_progress), stacklevel=4)


def scene_of(scene: Scene) -> Any:
    return call("loadScene", [scene]) if isinstance(scene, (str, os.PathLike)) else scene


def rows_of(given: Rows) -> Any:
    if isinstance(given, Result):
        tables = [given.get(key) for key in ("echoes", "samples", "observations", "profiles")]
        given = next((table for table in tables if table is not None), None)
    if isinstance(given, (list, tuple)):
        return [row_of(row) for row in given]
    if hasattr(given, "reset_index") and hasattr(given, "columns"):
        # A DataFrame may hold its times or links in the index.
        given = given.reset_index(drop=any(name is None or name in given for name in given.index.names))
    columns: Any = getattr(given, "variables", given)
    if not hasattr(columns, "items"):
        raise InputError("the observations must be a table, such as readEchoes or readDoppler gives")
    return Table((str(name), np.asarray(column)) for name, column in columns.items())


def row_of(row: Any) -> Any:
    """Without the values that a table's row lacks."""
    if not hasattr(row, "items"):
        raise InputError("a row must be a dict of its values")
    return {name: cell for name, cell in row.items() if not is_missing(cell)}


def files_of(files: Files) -> list[str]:
    return [os.fspath(file) for file in ([files] if isinstance(files, (str, os.PathLike)) else files)]
