import datetime
import json
import re
import warnings
from importlib.metadata import version
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr
from support import LINK, ROOT, InFolder, command

import ionoray

FAN = {**LINK, "frequenciesMHz": [7], "fan": {"elevationDeg": [30, 60], "azimuthDeg": [90]}}


class Results(InFolder):
    def setUp(self):
        super().setUp()
        Path("link.json").write_text(json.dumps(LINK))

    def test_the_package_has_the_version_and_the_computations_of_the_library(self):
        self.assertEqual(version("ionoray"), json.loads((ROOT / "package.json").read_text())["version"])
        table = (ROOT / "docs/library.md").read_text().split("| Computation")[1].split("\n\n")[0]
        names = set(re.findall(r"`(\w+)\(", table) + re.findall(r"`(\w+Figures?)`", table)) - {"openSweep"}
        self.assertGreater(len(names), 25)
        self.assertEqual(names - set(ionoray.__all__), set())

    def test_results_and_figures_are_those_of_the_command(self):
        for name, figure in [
            ("ionogram", ionoray.ionogramFigure),
            ("profile", ionoray.profileFigure),
            ("muf", ionoray.mufFigure),
        ]:
            command(name, "link.json", "-o", "theirs.csv", "-o", "theirs.svg")
            result = getattr(ionoray, name)(Path("link.json"))
            ionoray.saveResult("own.csv", result)
            self.assertEqual(Path("own.csv").read_bytes(), Path("theirs.csv").read_bytes())
            self.assertEqual(figure(result)._repr_svg_(), Path("theirs.svg").read_text())
        ionoray.saveFigure("own.png", figure(result))
        self.assertEqual(Path("own.png").read_bytes()[1:4], b"PNG")

    def test_pandas_and_xarray_take_a_table_as_it_is(self):
        echoes = ionoray.ionogram({**LINK, "offsetsS": [0, 0.5]})["echoes"]
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            frame, dataset = pd.DataFrame(echoes), echoes.to_xarray("echo")
            self.assertEqual(set(xr.Dataset(echoes).variables), set(echoes))
        self.assertEqual([frame[name].dtype.kind for name in ["groupPathKm", "hops", "time"]], ["f", "i", "M"])
        self.assertEqual(frame["time"].max(), pd.Timestamp("2020-03-20 12:00:00.5"))
        self.assertEqual(set(frame["link"]), {"A-Б"})
        self.assertEqual(dict(dataset.sizes), {"echo": 16})

    def test_a_table_with_no_rows_or_no_landing_keeps_its_columns(self):
        with self.assertWarns(ionoray.IonorayWarning):
            silent = ionoray.ionogram({**LINK, "frequenciesMHz": 50})["echoes"]
        heard = ionoray.ionogram(LINK)["echoes"]
        self.assertEqual(silent.size, 0)
        self.assertEqual(*({name: column.dtype.kind for name, column in own.items()} for own in (silent, heard)))
        rays = ionoray.trace({**FAN, "frequenciesMHz": 50})["rays"]
        self.assertTrue(np.isnan(rays["groupPathKm"]).all() and (rays["fate"] == "escaped").all())

    def test_each_ray_has_its_own_path(self):
        result = ionoray.trace(FAN, paths=True)
        rays = result["rays"]
        np.testing.assert_allclose([path["phasePathKm"][-1] for path in rays["path"]], rays["phasePathKm"], atol=0.1)
        np.testing.assert_allclose([path["normalElevationDeg"][0] for path in rays["path"]], [30, 60, 30, 60])
        ionoray.saveResult("rays.json", result)
        saved = json.loads(Path("rays.json").read_text())["rays"][3]["path"]
        self.assertEqual(len(saved), rays["path"][3].size)
        for row in (rays.row(1), pd.DataFrame(rays).iloc[1]):
            self.assertAlmostEqual(ionoray.replay(FAN, row)["ray"]["groupPathKm"], rays["groupPathKm"][1], 1)

    def test_a_scene_may_hold_the_values_of_numpy_and_datetime(self):
        expected = ionoray.resolveScene({**LINK, "maxHops": 2})
        east = datetime.timezone(datetime.timedelta(hours=3))
        for time in (
            datetime.datetime(2020, 3, 20, 15, tzinfo=east),
            np.datetime64("2020-03-20T12"),
            pd.Timestamp("2020-03-20 12:00"),
        ):
            for band in (np.arange(4, 8), range(4, 8), pd.Series([4.0, 5, 6, 7]), tuple(np.float32([4, 5, 6, 7]))):
                given = {**LINK, "time": time, "frequenciesMHz": band, "maxHops": np.int64(2)}
                self.assertEqual(ionoray.resolveScene(given), expected)

    def test_observations_go_in_as_any_kind_of_table(self):
        truth = {**LINK, "frequenciesMHz": np.arange(3, 7.9, 0.2), "modes": "O"}
        result = ionoray.ionogram(truth)
        ionoray.saveResult("observed.csv", result)
        start = ionoray.withValues(truth, {"ionosphere.layers[0].criticalMHz": 8.3})
        frame = pd.read_csv("observed.csv", parse_dates=["time"], index_col="time")
        read = ionoray.readEchoes("observed.csv")
        for observed in (read, result["echoes"].to_xarray(), frame, frame.reset_index().to_dict("records")):
            adapted = ionoray.adapt(start, observed, workers=1)
            self.assertAlmostEqual(adapted["foF2MHz"], 8, 1)
        self.assertIn("</svg>", ionoray.fitFigure(adapted) + ionoray.echoesFigure(read))

    def test_a_folder_is_read_and_a_skipped_file_is_warned_of(self):
        Path("night").mkdir()
        ionoray.saveResult("night/a.csv", ionoray.ionogram(LINK))
        Path("night/b.csv").write_text("Nothing was heard.")
        with self.assertWarnsRegex(ionoray.IonorayWarning, "skipped night.b.csv"):
            self.assertEqual(ionoray.readEchoes(Path("night"))["echoes"].size, 8)

    def test_a_sweep_runs_and_opens_again(self):
        scene = {**LINK, "sweep": {"vary": {"ionosphere.layers[0].criticalMHz": [6, 9]}}}
        summary = ionoray.sweep(scene, "swept", workers=1)["summary"]
        np.testing.assert_array_equal(np.unique(summary["ionosphere.layers[0].criticalMHz"]), [6, 9])
        np.testing.assert_array_equal(ionoray.loadSweep("swept")["summary"]["point"], summary["point"])
        self.assertEqual(ionoray.ionogramAt("swept", 1)["echoes"].size, 8)
        self.assertTrue(ionoray.sweepFigures("swept"))

    def test_crescents_come_as_tables_from_a_scene_and_from_its_echoes(self):
        wave = {"amplitude": 0.1, "speedMPerS": 150, "periodS": 900, "azimuthDeg": 90}
        band = {"from": 6, "to": 9, "step": 0.1}
        scene = {**LINK, "tids": [wave], "modes": ["O"], "frequenciesMHz": band, "offsetsS": [0, 300, 600]}
        found = ionoray.crescents(scene)
        self.assertGreater(found["lives"].size, 0)
        again = ionoray.findCrescents(ionoray.ionogram(scene)["echoes"])
        np.testing.assert_array_equal(again["crescents"]["fromMHz"], found["crescents"]["fromMHz"])
        seen = ionoray.crescents(scene, ionoray.recordedIonogram(scene, seed=2)["echoes"])
        self.assertIn("observed", ionoray.crescentsFigure(seen))

    def test_a_survey_gives_tables_and_a_figure(self):
        site = {"latDeg": 40, "lonDeg": 0}
        scene = {"time": "2021-03-04T10:00:00Z", "transmitter": site, "receiver": site}
        heights = np.arange(150.0, 400, 10)
        profiles = [
            {
                "time": str(np.datetime64("2021-03-04T10:00:00") + 300 * i) + "Z",
                "heightsKm": heights.tolist(),
                "plasmaMHz": (7 * (1 + 0.03 * np.cos(i)) * np.exp(-(((heights - 300) / 100) ** 2))).tolist(),
            }
            for i in range(36)
        ]
        found = ionoray.survey(scene, profiles)
        np.testing.assert_allclose(found["waves"]["periodS"], [600 * np.pi], rtol=0.02)
        np.testing.assert_array_equal(found["peaks"]["hmF2Km"], 300)
        self.assertRegex(ionoray.surveyFigure(found), "packet of 3[12] min")

    def test_bad_input_raises_our_message_and_the_next_call_works(self):
        for scene, message, key in [
            ({**LINK, "tid": []}, 'unknown key; did you mean "tids"', "tid"),
            ({**LINK, "frequenciesMHz": np.array([5, np.nan])}, "must be a number", "frequenciesMHz[1]"),
            ({**LINK, "toleranceKm": float("inf")}, "must be a number", "toleranceKm"),
            ({**LINK, "modes": {"O"}}, "a set cannot be given", None),
            ("absent.yaml", "absent.yaml: ", None),
        ]:
            with self.assertRaisesRegex(ionoray.InputError, message) as caught:
                ionoray.ionogram(scene)
            self.assertEqual(caught.exception.place.get("key"), key)
        with self.assertRaisesRegex(ValueError, "number of workers"):
            ionoray.ionogram(LINK, workers=0)
        self.assertEqual(ionoray.ionogram(LINK)["echoes"].size, 8)

    def test_the_examples_of_the_manual_run(self):
        for page in ("python-matlab.md", "pharlap.md"):
            blocks = re.findall(r"^```python\n(.*?)^```", (ROOT / "docs" / page).read_text(), re.M | re.S)
            self.assertGreater(len(blocks), 2)
            names = {"print": lambda *values: None}
            for block in blocks:
                with self.subTest(block), warnings.catch_warnings():
                    warnings.simplefilter("error", ionoray.IonorayWarning)
                    exec(block, names)
