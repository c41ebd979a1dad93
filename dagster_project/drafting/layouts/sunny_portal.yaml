name: SMA Sunny Portal
recognised_by: '(Time period|Zeitraum);|/ (Mean values|Mittelwerte) '
label: end
