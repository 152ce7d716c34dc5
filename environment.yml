# conda env create --file environment.yml && conda activate cadencia && make
name: cadencia
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python>=3.11,<3.14
  - make
  # The package
  - ipykernel>=6.29
  - ipython>=8.20
  - ipywidgets>=8.1
  - jupyter_client>=8.6
  - jupyter_core>=5.7
  - matplotlib-base>=3.9
  - nbclient>=0.10
  - nbformat>=5.10
  - numpy>=2.0
  - openpyxl>=3.1
  - pandas>=2.2
  - papermill>=2.6
  - pillow>=10
  - scipy>=1.15
  - tqdm>=4.66
  # Its tests
  - hatchling
  - hypothesis
  - mypy
  - nbval
  - packaging
  - psutil
  - pytest
  - pytest-xdist
  - pyyaml
  - ruff
  # The book, the benchmarks and JupyterLab
  - myst-nb
  - sphinx
  - sphinx-book-theme
  - quantecon
  - jupyterlab
  - pip
  - pip:
      # We found no build of these on conda-forge, or none that is recent enough.
      - python-calamine>=0.9.1
      - selectolax>=1.0
      - sphinx-mathjax-offline
      - --editable .
