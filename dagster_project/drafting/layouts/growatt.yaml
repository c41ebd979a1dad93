name: Growatt
recognised_by: 'EacTo(day|tal)\(kWh\)'
label: instant
columns:
  - {name: 'Pac\(W\)', signal: ac_power, unit: W}
  - {name: 'EacTo(day|tal)\(kWh\)', signal: energy, unit: kWh}
  - {name: 'Ppv\(W\)', signal: dc_power, unit: W}
  - {name: '.*', signal: null}
