sources:
  - name: results
    schema: work
    tables:
      - name: device_shortfalls
        description: What each metered device lost on each day, to every cause but dirt and ageing.
        config: {meta: {asset: device_shortfalls}}
      - name: lasting_faults
        description: "Spells of derating, lost capacity and new shade."
        config: {meta: {asset: device_shortfalls}}
      - name: reference_doubts
        description: What the settings or the sensors leave in doubt.
        config: {meta: {asset: device_shortfalls}}
      - name: sensor_drift
        description: The drift of the tilted irradiance sensor, where one is proved.
        config: {meta: {asset: device_shortfalls}}
      - name: device_expectations
        description: Each device's dirt, ageing and expected energy on each day.
        config: {meta: {asset: expected_energy}}
      - name: degradation_rates
        description: The yearly rate of the plant and of each metered device.
        config: {meta: {asset: expected_energy}}
