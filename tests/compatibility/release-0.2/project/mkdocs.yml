site_name: A case of release 0.2
theme: {name: material, font: false}
plugins:
  - search
  - safety-case: {cases_dir: safety_cases, templates_dir: templates, audience: all, engine: embedded, cache_dir: "", pdf_font: []}
