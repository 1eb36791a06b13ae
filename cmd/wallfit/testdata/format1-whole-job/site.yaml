format: 1
name: Simulated annexe
frequency_mhz: 880
bands:
  - {name: LTE1800, frequency_mhz: 1842, level_dbm: -72, eirp_offset_db: -1}
floors:
  - name: ground
    walls: walls.csv
    zones:
      - {name: stairs, polygon: [[0, 0], [3, 0], [3, 4], [0, 4]], critical: true}
  - {name: first, walls: walls-first.csv}
antenna_types:
  ceiling: {gain_dbi: 2}
  panel: {pattern: panel.msi}
transmitters:
  - {id: T1, x: 2, y: 5, z: 2.5, floor: ground, eirp_dbm: 0, type: panel, azimuth_deg: 90, tilt_deg: 5}
  - {id: T2, x: 17, y: 4, floor: first}
target:
  level_dbm: -65
  coverage_percent: 95
  leakage: {level_dbm: -30, distance_m: 10}
antennas: {types: [ceiling, panel], height_m: 2.7}
feed:
  source: {x: 1, y: 1, floor: ground, power_dbm: 33, carriers: 2}
  risers: [[1, 9]]
  catalogue: parts.csv
  uplink: {handset_dbm: 23, sensitivity_dbm: -100}
acceptance: {cells: 6, retest: {cells: 12}}
report: {client: Example Ltd, engineer: Radio team, logo: logo.png}
