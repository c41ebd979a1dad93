models:
  - name: int_weather_days
    description: Each day's weather from its intervals, or else from daily totals.
