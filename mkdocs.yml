site_name: jitpm
site_description: Pareto fronts for just-in-time scheduling of one machine with maintenance
site_dir: build/site
use_directory_urls: false  # so that the site can be read from disk

validation:
  anchors: warn
  omitted_files: warn

theme:
  name: material
  font: false
  features: [content.code.copy, navigation.sections]

nav:
  - index.md
  - Install: install.md
  - Planning:
      - Tutorial: tutorial.md
      - Files: files.md
      - Reports: reports.md
      - Planning a shop: planning.md
      - Shop rules: rules.md
      - When no schedule exists: infeasible.md
  - Methods:
      - Model: model.md
      - Proven fronts: exact.md
      - Search: search.md
      - Check: check.md
      - Export: export.md
      - Custom models: custom.md
  - Experiments:
      - Random instances: generate.md
      - Benchmark: benchmark.md
      - Study: study.md
      - Cluster: cluster.md
  - Python:
      - API: api.md
      - Reference: reference.md
      - Architecture: architecture.md

markdown_extensions:
  - tables
  - pymdownx.highlight
  - pymdownx.superfences
  - toc:
      permalink: true

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [.]
          options:
            docstring_style: numpy
            filters: ["!^_", "!^whole", "!^working_time$", "!_figure$"]
            heading_level: 3
            members_order: source
            merge_init_into_class: true
            separate_signature: true
            show_bases: false
            show_root_heading: true
            show_root_full_path: false
            show_source: false
