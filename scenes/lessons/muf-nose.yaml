# yaml-language-server: $schema=../scene.schema.json
version: 3
title: Low ray, high ray and the MUF nose
time: 2020-03-20T12:00:00Z

transmitter: { name: Madrid, latDeg: 40.42, lonDeg: -3.7 }
receiver: { name: Rome, latDeg: 41.9, lonDeg: 12.5 }
ionosphere:
  model: layers
  layers: [{ shape: chapman, criticalMHz: 7, peakKm: 280, scaleKm: 45 }]
field: { model: none }

frequenciesMHz: { from: 8, to: 16, step: 0.05 }
modes: [O]
fan:
  elevationDeg: { from: 12, to: 32, step: 0.5 }

lesson:
  caption: >-
    Two rays join Madrid and Rome at 13 MHz. The low ray turns in the lower part of the layer; the high ray glides
    near its peak and arrives later and weaker. As the frequency rises they close up, and meet at the nose of the
    ionogram: the maximum usable frequency (MUF). It is 14.3 MHz for these cities.
  steps:
    - text: Send a pulse. It arrives twice, by the low ray first.
      view: { frequencyMHz: 13 }
      pulse: true
    - text: Tune to 14.3 MHz, where the two rays nearly merge. Above it both are gone.
      view: { frequencyMHz: 14.3 }
    - text: Drag the receiver in to 1000 km, and the nose falls below 12 MHz.
      set: { receiver: { latDeg: 41.737, lonDeg: 8.1 } }
      view: { frequencyMHz: 11 }
  controls: [distance]
  view: { frequencyMHz: 13, heightScale: 2 }
