name: SMA Sunny Explorer, Sunny Beam and WebUI
recognised_by: 'Version CSV\d?\|Tool'
label: end
columns:
  - {name: 'Metering\.TotWhOut', signal: energy}
  - {name: 'GridMs\.TotW( \(Avg\))?', signal: ac_power}
  - {name: '[A-Za-z]+\.[A-Za-z].*', signal: null}
