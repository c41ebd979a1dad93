models:
  - name: int_tracker_signals
    description: >-
      One row per power signal and day on which trackers are judged, with the grid on which that is
      done.
