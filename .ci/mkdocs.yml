# mkdocs build --strict -f .ci/mkdocs.yml -d FOLDER
site_name: Floodline
docs_dir: ../docs
use_directory_urls: false  # so that the built pages also open from disk

theme:
  name: material
  font: false  # the theme would fetch its fonts from the network
  features: [navigation.tabs, navigation.footer, content.code.copy]

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

markdown_extensions:
  - pymdownx.superfences
  - toc: { permalink: true }

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [..]
          options:
            docstring_style: google
            heading_level: 3
            show_root_heading: true
            show_root_full_path: false
            show_source: false
            show_bases: false

nav:
  - Home: index.md
  - Getting started:
      - start/install.md
      - start/tutorial.md
      - start/examples.md
  - How to:
      - how-to/workbench.md
      - how-to/hulls.md
      - how-to/offsets.md
      - how-to/structure.md
      - how-to/room-meshes.md
      - how-to/tables.md
      - how-to/napa.md
      - how-to/report.md
      - how-to/limiting-gm.md
      - how-to/studies.md
      - how-to/simulate.md
      - how-to/time-to-loss.md
      - how-to/grounding.md
      - how-to/intact.md
      - how-to/standards.md
      - how-to/hydrostatics.md
      - how-to/floodable-length.md
      - how-to/compare.md
  - Reference:
      - reference/commands.md
      - reference/ship-file.md
      - reference/results.md
      - reference/python.md
      - reference/api.md
      - reference/glossary.md
  - Method and validation:
      - method/conventions.md
      - method/stages.md
      - method/flooding-in-time.md
      - method/verdict.md
      - method/findings.md
      - method/rules.md
      - method/sampled.md
      - method/repairs.md
      - method/validation.md
      - method/performance.md
  - Contributing:
      - contributing/architecture.md
      - contributing/extending.md
