# yaml-language-server: $schema=../scene.schema.json
version: 3
title: Bearing error and Doppler
time: 2020-03-20T12:00:00Z

transmitter: { name: Copenhagen, latDeg: 55.68, lonDeg: 12.57 }
receiver: { name: Bornholm, latDeg: 55.1, lonDeg: 14.7 }
ionosphere:
  model: layers
  layers: [{ shape: chapman, criticalMHz: 8, peakKm: 270, scaleKm: 50 }]
field: { model: none }
tids:
  - { amplitude: 0.1, wavelengthKm: 200, azimuthDeg: 205, elevationDeg: -30, periodS: 1200, phaseDeg: 45 }

frequenciesMHz: { from: 4, to: 8.8, step: 0.05 }
modes: [O]
fan:
  elevationDeg: { from: 56, to: 86, step: 2 }

lesson:
  caption: >-
    A wave that travels across the link tilts the reflecting surface from side to side, and the ray swings off the
    great circle. So a direction finder errs by about 15° each way. As the surface sinks the path shortens and the
    frequency rises; as it lifts, the frequency falls.
  steps:
    - text: Press play, and watch the ray swing on the sky map.
      view: { playing: true }
    - text: Turn the wave's Azimuth to 115°, along the link. The bearing error goes; the Doppler stays.
      set: { "tids[0].azimuthDeg": 115 }
      view: { panel: doppler }
    - text: Halve the Period to 600 s, and the Doppler doubles.
      set: { "tids[0].periodS": 600 }
  controls: [azimuth, period]
  view: { frequencyMHz: 6.5, camera: receiver, panel: rays }
