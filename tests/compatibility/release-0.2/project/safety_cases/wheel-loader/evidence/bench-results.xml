<?xml version="1.0" encoding="UTF-8"?>
<!-- Illustrative sample; no such tests were run. -->
<testsuite name="controller" tests="2">
  <testcase classname="bench" name="test_watchdog_trips"/>
  <testcase classname="bench" name="test_output_short_is_detected"/>
</testsuite>
