"""The library's figures."""

from __future__ import annotations

from typing import Any

from ._calls import PathLike
from ._process import call
from ._results import Figure, Result


def ionogramFigure(result: Result, **options: Any) -> Figure:
    """For the result of `ionogram`. Option: colorBy."""
    return Figure(call("ionogramFigure", [result, options]))


def crescentsFigure(result: Result) -> Figure:
    """For the result of `crescents`."""
    return Figure(call("crescentsFigure", [result]))


def dopplerFigure(result: Result, **options: Any) -> Figure:
    """For the result of `doppler`. Options: show, observed."""
    return Figure(call("dopplerFigure", [result, options]))


def sectionFigure(result: Result) -> Figure:
    """For the result of `raySection`."""
    return Figure(call("sectionFigure", [result]))


def profileFigure(result: Result) -> Figure:
    """For the result of `profile`."""
    return Figure(call("profileFigure", [result]))


def profileSeriesFigure(result: Result) -> Figure:
    """For the result of `profileSeries`."""
    return Figure(call("profileSeriesFigure", [result]))


def mufFigure(result: Result) -> Figure:
    """For the result of `muf`."""
    return Figure(call("mufFigure", [result]))


def coverageFigure(result: Result) -> Figure:
    """For the result of `coverage`."""
    return Figure(call("coverageFigure", [result]))


def backscatterFigure(result: Result) -> Figure:
    """For the result of `backscatter`."""
    return Figure(call("backscatterFigure", [result]))


def chirpFigure(result: Result) -> Figure:
    """For the result of `chirp`."""
    return Figure(call("chirpFigure", [result]))


def echoesFigure(result: Result) -> Figure:
    """For the result of `readEchoes`."""
    return Figure(call("echoesFigure", [result]))


def recordsFigure(result: Result) -> Figure:
    """For the result of `readRecords` or `readDoppler`."""
    return Figure(call("recordsFigure", [result]))


def fitFigure(result: Result) -> Figure:
    """For the result of `fit` or `adapt`."""
    return Figure(call("fitFigure", [result]))


def mofFigure(result: Result) -> Figure:
    """For the result of `adaptToMofs`."""
    return Figure(call("mofFigure", [result]))


def driftFigure(result: Result) -> Figure:
    """For the result of `drift`."""
    return Figure(call("driftFigure", [result]))


def surveyFigure(result: Result, **options: Any) -> Figure:
    """For the result of `survey`. Option: day."""
    return Figure(call("surveyFigure", [result, options]))


def sweepFigures(folder: PathLike, **options: Any) -> dict[str, Figure]:
    """A stored sweep's figures, by name."""
    return {name: Figure(svg) for name, svg in call("sweepFigures", [folder, options]).items()}
