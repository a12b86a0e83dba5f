site_name: linebalance
site_description: Balance and sequence assembly lines, with a proven bound on every answer.
site_dir: build/site
use_directory_urls: false
strict: true
exclude_docs: /tools/
hooks: [docs/tools/hooks.py]
extra_css: [style.css]

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

theme:
  name: material
  font: false # Web fonts would need the network.
  features: [content.code.copy, navigation.footer, navigation.sections]
  palette: { primary: blue grey, accent: blue }

extra:
  generator: false
  run_notebooks: !ENV [RUN_NOTEBOOKS, true]

markdown_extensions:
  - pymdownx.highlight: { pygments_lang_class: true }
  - pymdownx.superfences
  - toc:
      permalink: true
      toc_depth: 3
      # The anchors that the repository's own view of a page has.
      slugify: !!python/object/apply:pymdownx.slugs.slugify { kwds: { case: lower } }

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [src]
          options:
            docstring_style: numpy
            docstring_section_style: list
            docstring_options: { warn_missing_types: false }
            extensions: [docs/tools/docstrings.py]
            filters: ["!^_"]
            heading_level: 3
            inherited_members: true
            members_order: source
            separate_signature: true
            show_bases: false
            show_root_full_path: false
            show_root_heading: true
            show_signature_annotations: true
            show_source: false

nav:
  - Start here: index.md
  - Tutorials:
      - For researchers: tutorials/researcher.md
      - For planners: tutorials/planner.md
      - For teachers: tutorials/teacher.md
  - How to:
      - Commands and studies: command-line.md
      - Work on a line by hand: page.md
      - Use Python: python.md
      - Read a spreadsheet: tables.md
      - Add constraints: constraints.md
      - Choose a line type: line-types.md
      - Assign workers: workers.md
      - Count setup times: setups.md
      - Smooth loads, or move few tasks: second-objectives.md
      - Sequence a mixed-model line: sequencing.md
      - Make plots and reports: plots.md
      - Certify a result: certificates.md
      - Test your own heuristic: your-heuristic.md
      - Get benchmark suites: suites.md
      - Run a campaign: campaigns.md
      - State a variant of your own: your-variant.md
      - Add to a model: your-constraints.md
      - Use another solver: solvers.md
  - The models:
      - Balancing: milp.md
      - Classic formulations: formulations.md
      - Sequencing: milp-sequencing.md
  - The methods:
      - Bounds, search and auto: search.md
      - The search on other line types: line-type-arguments.md
      - Balancing heuristics: heuristics.md
      - Genetic annealing: ga-sa.md
      - Particle swarms: pso.md
      - Sequencing search: sequencing-search.md
      - Sequencing heuristics: tabu-pso.md
      - The verifier's rules: certificates-rules.md
  - Notebooks:
      - Rules and optima: notebooks/1-rules-and-optima.md
      - Formulations: notebooks/2-formulations.md
      - Sequencing: notebooks/3-sequencing.md
      - Your variant: notebooks/4-your-variant.md
  - Reference:
      - API: api.md
      - File formats: files.md
      - How files are read: appendix/reading-tables.md
      - Glossary: glossary.md
      - Performance: performance.md
      - The four papers: papers.md
      - Development: development.md
      - Writing the manual: writing.md
