# Written by 'safety-case tested'. Commit it; do not edit it.
record: "verification VR-04"
tested:
  by: "Illustrative tester"
  date: 2026-12-19
  hash: "v1:615ff5a919cfa4fd39a7ee47c55971868732812dbd06c67889f7b317cf07db37"
  reports:
    - "e8aba9b276d47584 junit"
  covers:
    - "ce9423b014714f09 component CP-controller"
    - "e5a577bca28f928a component CP-joystick"
    - "2c9a7e7d602c70f5 component CP-pilot-valve"
    - "b6a66e608aae1418 component CP-watchdog"
    - "6509ce93bc2c45d0 file controller-data-sheet.txt of CP-controller"
    - "f3b20c2568064750 function SF-02"
    - "69649852f76bfaa7 part A1"
    - "3ee60aa8e651440e part A2"
    - "0a686c6328c79ae3 part B1"
    - "d03ea99747e30dcc part S1"
    - "b42ed89080661736 part Y1"
    - "bce4f92d81241c73 part Y2"
    - "70ff3eb1f1328b85 setting days_per_year"
    - "2e756357e9f3011b setting hours_per_day"
    - "ad720b10651962bf setting mission_time"
    - "64ccddd79a0c78c2 subsystem SS-joystick"
    - "f598ce1d984fbdf0 subsystem SS-steering-control"
    - "9e4a19be7067505f the FMEA of subsystem SS-steering-control"
