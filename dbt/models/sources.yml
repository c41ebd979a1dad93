# The asset raw_readings writes these. The results of analyses are in analyses.yml.
sources:
  - name: raw
    description: What the files said, in UTC and stored units.
    tables:
      - {name: files, description: One row per path that a source has matched.}
      - {name: versions, description: One row per earlier content of a path.}
      - {name: overwrites, description: One row per day of a series that a later version changed.}
      - {name: set_aside, description: "One row per reading that does not count, and why."}
      - {name: loads, description: One row per file content and source.}
      - {name: series, description: "One row per device, signal and grid."}
      - {name: readings, description: One row per cell of a file.}
      - {name: alarms, description: One row per alarm of each alarm log.}
      - {name: codes, description: The text behind each number of the signal status.}
      - {name: series_days, description: Counts of the readings of each series and day.}
  - name: settings
    schema: work
    description: plant.yaml and the files beside it.
    tables:
      - {name: plants, description: One row per plant.}
      - {name: devices, description: "One row per device of devices.csv, as it last was."}
      - {name: ratings, description: One row per period of each device and of the plant.}
      - {name: sources, description: One row per source.}
      - {name: batches, description: Ranges of days that cover all stale days.}
      - {name: signals, description: The stored unit of each signal.}
      - {name: order_notes, description: One row per answer to a work order.}
      - {name: budget, description: One row per month of budget.csv.}
      - {name: exclusions, description: One row per period of exclusions.csv.}
      - {name: status_codes, description: One row per code of status_codes.csv.}
      - {name: event_log, description: "One row per line of events.csv, in seconds since 1970."}
      - {name: time_of_use, description: One row per period of a time-of-use tariff.}
      - {name: closed_months, description: "One row per closed month, with its statement as JSON."}
