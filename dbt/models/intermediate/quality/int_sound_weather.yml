models:
  - name: int_sound_weather
    description: The rows of int_weather, without GHI on the days on which its sensor is ruled out.
