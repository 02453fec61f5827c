# yaml-language-server: $schema=../scene.schema.json
version: 3
title: Refraction and penetration
time: 2020-03-20T12:00:00Z

transmitter: { latDeg: 52.2, lonDeg: -1.5 }
receiver: { latDeg: 52.2, lonDeg: 5.8 }
ionosphere:
  model: layers
  layers: [{ shape: chapman, criticalMHz: 7, peakKm: 280, scaleKm: 45 }]
field: { model: none }

frequenciesMHz: { from: 2, to: 12, step: 0.05 }
modes: [O]
fan:
  elevationDeg: { from: 30, to: 90, step: 2.5 }

lesson:
  caption: >-
    Free electrons bend a radio wave away from where they are densest. This layer turns back even a vertical ray up to
    its critical frequency, 7 MHz. Above the critical frequency only slanting rays are bent enough. At 8 MHz those
    launched at 60° or steeper go through into space.
  steps:
    - text: Drag the black ray up to 65°. It climbs ever higher, then goes through.
      view: { frequencyMHz: 8, aimDeg: 65 }
    - text: Tune to 6.5 MHz, and every ray comes back.
      view: { frequencyMHz: 6.5 }
    - text: Tune to 12 MHz, and only the flattest does.
      view: { frequencyMHz: 12 }
  controls: [launch, critical]
  view: { frequencyMHz: 8, rays: fan, camera: side, aimDeg: 41, panel: profile }
