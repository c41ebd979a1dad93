name: Fronius USB log
recognised_by: 'Inverter No\.;Device Type;Periode'
label: end
message_column: Description
columns:
  - {name: 'Energy( positiv)? ?\[Ws\]', signal: energy, unit: Ws}
  - {name: '.*', signal: null}
