site_name: remod
site_description: An independent implementation of the REMod method
strict: true
use_directory_urls: false
exclude_docs: "*.py*"
hooks: [docs/site_hooks.py]
validation: {omitted_files: warn, absolute_links: warn, unrecognized_links: warn, anchors: warn}

# The site loads nothing from elsewhere.
theme: {name: mkdocs, highlightjs: false}
markdown_extensions:
  - pymdownx.superfences
  - pymdownx.highlight: {noclasses: true}
  - pymdownx.arithmatex: {generic: true}

nav:
  - Home: index.md
  - Using it: [first-study.md, recipes.md, scenarios.md, regions.md, explain.md, results.md, studies.md, rules.md, servers.md]
  - Countries: [germany-2045.md, countries.md, assumptions.md]
  - Weather: [weather.md, weather-files.md, profiles.md]
  - Method: [model.md, search.md, validation.md, linear-twin.md, markets-and-grids.md]
  - Reference: [reference.md, api.md]
  - Contributing: [architecture.md, contributing.md]
