# meta.asset names the Dagster asset that writes a table.
sources:
  - name: raw
    description: What the files said, in UTC and stored units.
    config: {meta: {asset: raw_readings}}
    tables:
      - {name: files, description: One row per path that a source has matched.}
      - {name: loads, description: One row per file content and source.}
      - {name: series, description: "One row per device, signal and grid."}
      - {name: readings, description: One row per cell of a file.}
      - {name: series_days, description: Counts of the readings of each series and day.}
  - name: settings
    schema: work
    description: plant.yaml and the files beside it.
    config: {meta: {asset: raw_readings}}
    tables:
      - {name: plants, description: One row per plant.}
      - {name: devices, description: One row per line of devices.csv.}
      - {name: sources, description: One row per source.}
      - {name: batches, description: Ranges of days that cover all stale days.}
      - {name: signals, description: The stored unit of each signal.}
  - name: results
    schema: work
    description: Tables that Python assets write back.
    tables:
      - name: sun
        description: Sun position and clear sky for every interval of every day with data.
        config: {meta: {asset: sun_position}}
      - name: plane
        description: Irradiance and temperature of the modules, measured or else modelled.
        config: {meta: {asset: plane_conditions}}
      - name: analysis_status
        description: Whether each analysis ran for each plant. Every analysis writes its own row.
        config: {meta: {asset: analyses}}
      - name: power_models
        description: The fitted power models of each power signal.
        config: {meta: {asset: power_model}}
      - name: tracker_days
        description: The state of the trackers behind each power signal on each day.
        config: {meta: {asset: tracker_failures}}
      - name: tracker_reliability
        description: Weibull fits and availability.
        config: {meta: {asset: reliability_fit}}
      - name: tracker_angle_days
        description: What each tracker's logged angle says of each day.
        config: {meta: {asset: logged_angles}}
