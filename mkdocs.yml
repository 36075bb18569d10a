# `make docs` builds the site into site/. It needs no server and loads nothing from the internet.
site_name: tstubmodels
site_description: Design models for bolted steel connections, compared with laboratory tests
strict: true
validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

theme:
  name: material
  font: false
  palette: {primary: blue grey}
  features: [content.code.copy, navigation.sections, navigation.footer, search.highlight]
extra_css: [assets/site.css]
extra:
  generator: false
  polyfills: [assets/iframe-worker.js]  # without a file of this name, the offline plugin loads one from the internet

hooks: [tools/home_page.py]
plugins:
  - search
  - offline
  - mkdocstrings:
      handlers:
        python:
          options:
            docstring_style: numpy
            docstring_section_style: list
            heading_level: 2
            members: false
            separate_signature: true
            show_bases: false
            show_root_full_path: false
            show_root_heading: true
            show_source: false
markdown_extensions:
  - tables
  - pymdownx.highlight
  - pymdownx.superfences
  - toc: {permalink: true}

not_in_nav: /models/*.md  # models.md lists them
nav:
  - Home: index.md
  - Getting started:
      - Tutorial: tutorial.md
      - Gallery: gallery.md
      - Glossary: glossary.md
  - User guide:
      - Adding a test series: adding-a-series.md
      - Measured curves: curves.md
      - Coupon tests: coupons.md
      - Steels: steels.md
      - Simulations: simulations.md
      - The virtual laboratory: virtual-laboratory.md
      - Simulated joints: simulated-joints.md
      - Simulated beam webs: simulated-webs.md
      - Adding a model: adding-a-model.md
      - Your own formula: formulas.md
      - Selecting and grouping: groups.md
      - Figures and tables: figures.md
      - Calculation sheets: calculation-sheets.md
      - Joints in frames: joints-in-frames.md
      - Fitting: fitting.md
      - Sweeps: sweeps.md
      - Reliability with loads: reliability.md
      - The required size: required-size.md
      - Study folders: studies.md
      - Using Python: python.md
  - Data and methods:
      - The shipped data: data.md
      - The SRConED database: srconed.md
      - From simulations to a formula: design-formula.md
      - The fitted joint model: fitted-joint.md
      - Statistics: statistics.md
  - Reference:
      - Models: models.md
      - Fields: fields.md
      - Config: config.md
      - Python reference: api.md
      - Changelog: CHANGELOG.md
  - Development:
      - Performance: performance.md
      - Architecture: architecture.md
