# For Binder. The pins are those of requirements.txt, which run.py uses too.
name: setmem
channels:
  - conda-forge
dependencies:
  - python=3.11
  - pip
  - pip:
      - -r requirements.txt
      - .
