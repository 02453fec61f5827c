version: 3
time: 2011-09-20T07:15:00Z
earth: sphere
transmitter: { latDeg: 47.53443633302183, lonDeg: 90.17540930646616 }
receiver: { latDeg: 50.60074050893515, lonDeg: 60.90093024502319 }
tids:
  - shape: plane
    amplitude: 0.04230772810988128
    wavelengthKm: 163.56537229571862
    elevationDeg: -29.16200384730473
    periodS: 900
    azimuthDeg: 94.20403841882944
    phaseDeg: 196.9161388836801
    anchor: { latDeg: 50, lonDeg: 76 }
modes: [X]
maxHops: 1
frequenciesMHz: [14.596]
