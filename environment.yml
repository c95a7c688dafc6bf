name: dsplab
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - anywidget>=0.9.13
  - ipywidgets>=7.7.1
  - jupyterlab>=4.2
  - matplotlib>=3.10
  - nbformat>=5.10
  - numpy>=2.0
  - rich>=13
  - scipy>=1.15
  - sympy>=1.13
  - typer>=0.16
  - pip
  - pip:
      # Also brings the dependencies not listed above, and the test tools.
      - -e .[test]
