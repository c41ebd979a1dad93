models:
  - name: int_stated_stops
    description: >-
      One row per interval of daylight to which events.csv or a status code gives a category, with
      the word that ranks highest.
