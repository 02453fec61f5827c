# yaml-language-server: $schema=../scene.schema.json
version: 3
title: The skip zone
time: 2020-03-20T12:00:00Z

transmitter: { name: Paris, latDeg: 48.86, lonDeg: 2.35 }
receiver: { name: Munich, latDeg: 48.14, lonDeg: 11.58 }
ionosphere:
  model: layers
  layers: [{ shape: chapman, criticalMHz: 7, peakKm: 280, scaleKm: 45 }]
field: { model: none }

frequenciesMHz: { from: 2, to: 15, step: 0.1 }
modes: [O]
fan:
  elevationDeg: { from: 14, to: 50, step: 1.5 }

lesson:
  caption: >-
    Above the critical frequency the steep rays escape, so a silent skip zone lies round the transmitter. At 12 MHz it
    reaches about 1050 km, and Munich lies inside it. Rays crowd together at its edge, where the signal is strongest.
  steps:
    - text: Choose the Top view. The zone is a disc with a bright rim.
      view: { frequencyMHz: 12, camera: top }
    - text: Tune down to 9 MHz. The disc shrinks, and Munich hears Paris.
      view: { frequencyMHz: 9 }
    - text: Tune to 6.5 MHz, below the critical frequency. The zone is gone.
      view: { frequencyMHz: 6.5 }
  controls: [critical]
  view: { frequencyMHz: 12, rays: fan, heightScale: 2, show: [section, illumination] }
