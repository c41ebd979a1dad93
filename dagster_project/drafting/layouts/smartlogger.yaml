name: Huawei SmartLogger
recognised_by: '^#Time;Device;ESN;'
columns:
  - {name: Pac, signal: ac_power, unit: kW}
  - {name: 'E-(Day|Total)', signal: energy, unit: kWh}
  - {name: 'Eac|[UI](pv|ac)\d+|Cycle Time', signal: null}
