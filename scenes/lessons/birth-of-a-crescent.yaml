# yaml-language-server: $schema=../scene.schema.json
version: 2
title: How a crescent is born
time: 2020-03-20T12:00:00Z

transmitter: { latDeg: 54.2, lonDeg: 10 }
receiver: { latDeg: 54.2, lonDeg: 12 }
ionosphere:
  model: layers
  layers: [{ shape: chapman, criticalMHz: 8, peakKm: 270, scaleKm: 50 }]
field: { model: igrf }
tids:
  - { amplitude: 0.1, wavelengthKm: 120, azimuthDeg: 270, elevationDeg: -45, periodS: 900, phaseDeg: 280 }

frequenciesMHz: { from: 4, to: 8.6, step: 0.025 }
modes: [O]
fan:
  elevationDeg: { from: 55, to: 90, step: 1 }

lesson:
  caption: >-
    A travelling wave wrinkles the surface that reflects the radio wave. A hollow in it acts as a curved mirror, and three rays
    reach the receiver where a smooth layer gives one. Each has its own delay, so the trace folds into three branches:
    a crescent.
  tryThis:
    - Slide Amplitude to 0 and slowly back. The new rays appear as a pair.
    - Click each ray to find its branch.
    - Press play, and the crescent slides down in frequency.
  view:
    frequencyMHz: 7.4
    zoom: { frequencyMHz: [5.5, 8.5], groupPathKm: [480, 950] }
