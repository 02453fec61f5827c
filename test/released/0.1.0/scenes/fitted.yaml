version: 1
time: 2015-03-10T10:34:00Z
offsetsS: [0, 200, 400, 600]
earth: wgs84
transmitter: {name: A, latDeg: 56.13, lonDeg: 46.1}
receiver: {name: B, latDeg: 56, lonDeg: 44}
ionosphere:
  model: layers
  layers:
    - {shape: chapman, criticalMHz: 7.000101991349259, peakKm: 259.86817178353226, scaleKm: 45.002943314351235}
field: {model: dipole, equatorialGyroMHz: 0.87}
tids:
  - shape: plane
    amplitude: 0.03982762348948119
    wavelengthKm: 198.89325038161815
    azimuthDeg: 82.98200890508517
    elevationDeg: -45.111833146006894
    periodS: 898.8981275550441
    phaseDeg: 357.3337440103821
frequenciesMHz: {from: 3, to: 7, step: 0.25}
modes: [O]
maxHops: 1
toleranceKm: 0.1
search: normal
