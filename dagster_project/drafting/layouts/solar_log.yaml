name: Solar-Log
recognised_by: '#?(Date|Datum);(Time|Uhrzeit);(INV|WR);'
label: end
columns:
  - {name: Pac, signal: ac_power, unit: W}
  - {name: DaySum, signal: energy, unit: Wh}
  - {name: Psum, signal: energy, unit: Wh}
  - {name: SolIrr, signal: poa, unit: W/m2}
  - {name: TmpMod, signal: temp_module, unit: degC}
  - {name: TmpAmb, signal: temp_air, unit: degC}
  - {name: '.*', signal: null}
