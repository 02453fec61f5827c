# yaml-language-server: $schema=../scene.schema.json
#
# Which amplitudes and wavelengths draw which kind of crescent on the link studied by Pershin (2025)?
#
#   ionoray sweep scene.yaml --out regimes
version: 3
title: Kinds of crescent against wavelength and amplitude
time: 2015-03-10T10:34:00Z

transmitter: { name: Vasilsursk, latDeg: 56.13, lonDeg: 46.1 }
receiver: { name: Nizhny Novgorod, latDeg: 56.0, lonDeg: 44.0 }
ionosphere: { model: grid, file: ../backgrounds/vasilsursk.csv } # IRI-2016 of that day, stored: it does not follow `time`

tids: # the study's best match
  - { shape: plane, amplitude: 0.1, wavelengthKm: 100, azimuthDeg: 83, elevationDeg: -45, periodS: 900 }

frequenciesMHz: { from: 4.5, to: 10.5, step: 0.05 } # the F region
modes: [O]

sweep:
  vary:
    tids[0].wavelengthKm: [50, 75, 100, 125, 150, 200, 250, 300, 400]
    tids[0].amplitude: [0.02, 0.04, 0.06, 0.08, 0.1, 0.12, 0.14, 0.16]
  phases: 12 # instants through the wave's period
