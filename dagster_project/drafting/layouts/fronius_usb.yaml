name: Fronius USB log
recognised_by: 'Periode \[s\]'
label: end
message_column: Description
columns:
  - {name: 'Energy( positiv)? ?\[Ws\]', signal: energy, unit: Ws}
  - {name: '.*', signal: null}
