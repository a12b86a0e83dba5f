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
  - Using it:
      - Commands and studies: command-line.md
      - The page: page.md
      - Python: python.md
      - Task tables: tables.md
      - What a line may have: lines.md
      - Objectives: objectives.md
      - Sequencing: sequencing.md
      - Plots and reports: plots.md
      - Certificates: certificates.md
  - Research:
      - Your own variant: your-variant.md
      - Your own model: your-model.md
      - Your own heuristic: your-heuristic.md
      - Campaigns: campaigns.md
  - The methods:
      - Heuristics: heuristics.md
      - Bounds, search and auto: search.md
      - The balancing MILP: milp.md
      - Classic formulations: formulations.md
      - The sequencing MILP: milp-sequencing.md
  - Notebooks:
      - Rules and optima: notebooks/1-rules-and-optima.md
      - Formulations: notebooks/2-formulations.md
      - Sequencing: notebooks/3-sequencing.md
      - Your variant: notebooks/4-your-variant.md
  - Reference:
      - API: api.md
      - Files: files.md
      - Glossary: glossary.md
      - Performance: performance.md
      - The four papers: papers.md
      - Development: development.md
  - Appendix:
      - How files are read: appendix/reading-tables.md
      - Generated problems: appendix/generator.md
      - Campaigns in detail: appendix/campaign-details.md
      - The verifier's rules: appendix/verifier-rules.md
      - The search's rules: appendix/search-rules.md
      - The search for summed objectives: appendix/summed-search.md
      - Workers and setups: appendix/workers-and-setups.md
      - Two hands at a station: appendix/two-hands.md
      - From objectives to methods: appendix/reductions.md
      - The sequencing search: appendix/sequencing-search.md
      - The MILP's larger parts: appendix/milp-parts.md
      - How the MILPs are solved: appendix/milp-method.md
      - The heuristics in detail: appendix/heuristic-details.md
      - The papers' figures: appendix/paper-figures.md
