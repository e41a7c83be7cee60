site_name: mkdocs-safety-case
theme:
  name: material
  font: false # load nothing from the internet
  features: [navigation.footer, navigation.tabs]
  palette:
    - media: "(prefers-color-scheme: light)"
      scheme: default
      primary: black
      toggle: {icon: material/weather-night, name: Dark mode}
    - media: "(prefers-color-scheme: dark)"
      scheme: slate
      primary: black
      toggle: {icon: material/weather-sunny, name: Light mode}
markdown_extensions: [tables, pymdownx.superfences]
validation:
  anchors: warn
plugins:
  - search
  - safety-case
nav:
  - Manual:
      - Introduction: index.md
      - getting-started.md
      - files.md
      - components.md
      - spreadsheets.md
      - models.md
      - method.md
      - tables.md
      - reviews.md
      - faults.md
      - trials.md
      - manuals.md
      - ci.md
      - site.md
      - snapshots.md
      - calculation.md
      - confidence.md
      - upgrading.md
  - Reference:
      - commands.md
      - keys.md
      - findings.md
      - built-in-tables.md
      - python-api.md
      - performance.md
      - architecture.md
  - Sample cases: safety/index.md
exclude_docs: function-page.png
