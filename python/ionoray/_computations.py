"""The library's computations, under its names and with its options as keywords. docs/library.md lists them."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from ._calls import Files, PathLike, Rows, Scene, compute, files_of, result, row_of, rows_of, scene_of
from ._process import call
from ._results import Result


def trace(scene: Scene, **options: Any) -> Result:
    """`rays`: the scene's `fan`, or its paired `rays`. Options: paths, fieldAngles, eachHop, backend."""
    return compute("trace", [scene_of(scene)], options)


def ionogram(scene: Scene, **options: Any) -> Result:
    """`echoes`: every ray that joins the ends of each link. Options: paths, backend."""
    return compute("ionogram", [scene_of(scene)], options)


def recordedIonogram(scene: Scene, **options: Any) -> Result:
    """`echoes` as a sounder would record them. Options: thresholdDb, noiseKm, gapShare, clutter, measures, seed."""
    return compute("recordedIonogram", [scene_of(scene)], options)


def crescents(scene: Scene, observed: Rows = None, **options: Any) -> Result:
    """`crescents` at each instant and their `lives`: those of the scene, or of observed echoes. Option: weakestDb."""
    given = {} if observed is None else {"observed": rows_of(observed)}
    return compute("crescents", [scene_of(scene)], {**given, **options})


def findCrescents(echoes: Rows, **options: Any) -> Result:
    """`crescents` and `lives` among the echoes of `ionogram` or `ionogramAt`. Option: weakestDb."""
    return result(call("findCrescents", [rows_of(echoes), options]))


def doppler(scene: Scene, **options: Any) -> Result:
    """`echoes`, each followed through the scene's instants, and the `pairs` that are born or die."""
    return compute("doppler", [scene_of(scene)], options)


def muf(scene: Scene, **options: Any) -> Result:
    """`bands`: the highest and lowest usable frequency of each link, mode and instant."""
    return compute("muf", [scene_of(scene)], options)


def profile(scene: Scene, **options: Any) -> Result:
    """`profile`, `foF2MHz` and `hmF2Km` over one place. Options: at, heightsKm, raw."""
    return compute("profile", [scene_of(scene)], options)


def profileSeries(scene: Scene, **options: Any) -> Result:
    """`points`: the density over one place at every instant. Options: at, heightsKm."""
    return compute("profileSeries", [scene_of(scene)], options)


def raySection(scene: Scene, *, rays: str = "fan", **options: Any) -> Result:
    """What `sectionFigure` draws, with the rays of the "fan" or the "echoes". Options: frequencyMHz, offsetS."""
    return compute("raySection", [scene_of(scene)], {"rays": rays, **options})


def replay(scene: Scene, row: Mapping[str, Any], **options: Any) -> Result:
    """`steps`: the ray of one row, such as `table.row(0)`, traced again."""
    return compute("replay", [scene_of(scene), row_of(row)], options)


def groundIllumination(scene: Scene, *, frequencyMHz: float, mode: str, **options: Any) -> Result:
    """`powerDb` on a square of `side` × `side` places. Options: offsetS, rangeKm, side, elevations, azimuths."""
    return compute("groundIllumination", [scene_of(scene)], {"frequencyMHz": frequencyMHz, "mode": mode, **options})


def coverage(scene: Scene, **options: Any) -> Result:
    """`pixels` of a map of the signal. Options: frequencyMHz, offsetS, rangeKm, side, backend."""
    return compute("coverage", [scene_of(scene)], options)


def backscatter(scene: Scene, **options: Any) -> Result:
    """A radar's `gates` and leading `edges`. Options: gateKm, rangeKm, beamDeg, scatterDb."""
    return compute("backscatter", [scene_of(scene)], options)


def chirp(scene: Scene, **options: Any) -> Result:
    """The `samples` that a chirp sounder would record. Options: link, offsetS, rateKHzPerS, snrDb, seed and others."""
    return compute("chirp", [scene_of(scene)], options)


def readEchoes(files: Files, **options: Any) -> Result:
    """`echoes` from ionogram files of any known format. docs/observations.md has the options."""
    return compute("readEchoes", [files_of(files)], options)


def readDoppler(files: Files, **options: Any) -> Result:
    """`samples` from Doppler records. Options: carrierMHz, toneHz, link, time, utcOffsetHours and others."""
    return compute("readDoppler", [files_of(files)], options)


def readRecords(files: Files, **options: Any) -> Result:
    """`samples` with all that receivers' files hold, and the `records`. docs/records.md has the options."""
    return compute("readRecords", [files_of(files)], options)


def readMofTable(file: PathLike) -> Result:
    """`observations` for `adaptToMofs`."""
    return result(call("readMofTable", [file]))


def fit(scene: Scene, observed: Rows, **options: Any) -> Result:
    """`solutions`, best first: the waves behind echoes or Doppler records. docs/fit.md has the options."""
    return compute("fit", [scene_of(scene), rows_of(observed)], options)


def adapt(scene: Scene, observed: Rows, **options: Any) -> Result:
    """`solutions`: the background behind an undisturbed ionogram. docs/fit.md has the options."""
    return compute("adapt", [scene_of(scene), rows_of(observed)], options)


def adaptToMofs(scene: Scene, observed: Rows, **options: Any) -> Result:
    """`predictions` from observed MOFs. Options: controls, thresholdPercent, path, forecastMinutes."""
    return compute("adaptToMofs", [scene_of(scene), rows_of(observed)], options)


def drift(scene: Scene, echoes: Rows = None, **given: Any) -> Result:
    """A disturbance's `speedMPerS` and `azimuthDeg`, from several links. docs/drift.md has the other input."""
    options = {name: given.pop(name, None) for name in ("workers", "onProgress")}
    observed = given if echoes is None else {"echoes": rows_of(echoes), **given}
    return compute("drift", [scene_of(scene), observed], options)


def readProfiles(file: PathLike) -> Result:
    """`profiles` for `survey`: the true heights in an SAO file, or in the text that SAO Explorer exports."""
    return result(call("readProfiles", [file]))


def survey(scene: Scene, observed: Rows, **options: Any) -> Result:
    """`contours` and `peaks` of true height, and a catalogue of `waves`, from vertical ionograms or ready profiles."""
    return compute("survey", [scene_of(scene), rows_of(observed)], options)


def sweep(scene: Scene, folder: PathLike, **options: Any) -> Result:
    """Runs or resumes the scene's `sweep` in a folder, and gives its `summary`. Options: shard, retry, refresh."""
    return compute("sweep", [scene_of(scene), folder], options)
