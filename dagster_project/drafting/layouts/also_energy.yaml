# It names both pyranometers after the station, which may have either word in its name.
name: AlsoEnergy
recognised_by: ', (Sun2?|TempF)(;|$)'
columns:
  - {name: '.*, Sun2', signal: ghi}
  - {name: '.*, Sun', signal: poa}
  - {name: '.*, TempF', signal: temp_air}
  - {name: '.*, Temp\d', signal: temp_module}
