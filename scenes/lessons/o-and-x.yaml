# yaml-language-server: $schema=../scene.schema.json
version: 3
title: O and X splitting
time: 2020-03-20T12:00:00Z

transmitter: { latDeg: 45, lonDeg: 12 }
receiver: { latDeg: 45, lonDeg: 13.5 }
ionosphere:
  model: layers
  layers: [{ shape: chapman, criticalMHz: 7, peakKm: 280, scaleKm: 45 }]
field: { model: dipole, equatorialGyroMHz: 0.87 }

frequenciesMHz: { from: 2, to: 8, step: 0.05 }
modes: [O, X]
fan:
  elevationDeg: { from: 60, to: 90, step: 2 }

lesson:
  caption: >-
    The Earth's magnetic field splits a wave into an ordinary (O) and an extraordinary (X) one. X turns back lower.
    Its trace runs on about 0.6 MHz further: half the electrons' gyrofrequency. The rays also part sideways, O toward
    the pole and X toward the equator.
  steps:
    - text: Choose the Top view to see them part.
      view: { frequencyMHz: 6.8, camera: top }
    - text: Tune to 7.4 MHz, where only X comes back.
      view: { frequencyMHz: 7.4, camera: orbit }
    - text: Tune back to 6.8 MHz and set the magnetic field to None. The two become one.
      set: { field: { model: none } }
      view: { frequencyMHz: 6.8 }
  controls: [field, modes]
  view: { frequencyMHz: 6.8, show: [section, field] }
