version: 1
time: 2015-03-10T10:34:00Z
offsetsS: [0, 400, 800, 1200]
transmitter: { latDeg: 56.13, lonDeg: 46.1 }
receiver: { latDeg: 56.0, lonDeg: 44.0 }
ionosphere: { model: layers, layers: [{ shape: chapman, criticalMHz: 8, peakKm: 280, scaleKm: 50 }] }
tids:
  [
    {
      shape: hooke,
      amplitude: 0.1,
      wavelengthKm: 400,
      azimuthDeg: 180,
      elevationDeg: -50,
      periodS: 1800,
      envelope: { peakKm: 250, widthKm: 40 },
    },
  ]
frequenciesMHz: { from: 4, to: 8, step: 0.2 }
modes: [O]
