name: Campbell TOA5
recognised_by: '^TOA5;'
label: end
columns:
  # The logger's own wiring panel.
  - {name: 'P(anel_)?Temp_C.*', signal: null}
