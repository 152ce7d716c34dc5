# For conda and Binder. Untested: the checks run in a plain virtual environment.
name: cadencia
channels:
  - conda-forge
dependencies:
  - python=3.11
  - make
  - pip
  - pip:
      - --constraint constraints.txt
      - --editable .[lab]
