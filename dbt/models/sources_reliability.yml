sources:
  - name: results
    schema: work
    tables:
      - name: tracker_spells
        description: Spells of operation and repair.
        config: {meta: {asset: reliability_fit}}
      - name: tracker_reliability_curves
        description: Reliability, maintainability, their rates and availability over time.
        config: {meta: {asset: reliability_fit}}
      - name: tracker_forecast
        description: The renewal process and the failures to expect.
        config: {meta: {asset: reliability_fit}}
      - name: tracker_label_comparison
        description: The laws of the labelled days against those of the detected days.
        config: {meta: {asset: reliability_fit}}
