format: jb-book
root: book/intro
parts:
  - caption: Chapters
    numbered: 2
    chapters:
      - file: book/1-ubb/index
        sections:
          - file: book/1-ubb/bounded-noise
          - file: book/1-ubb/feasible-set
          - file: book/1-ubb/case-studies
          - file: book/1-ubb/exercises
      - file: book/2-mmi/index
        sections:
          - file: book/2-mmi/one-gain
          - file: book/2-mmi/many-parameters
          - file: book/2-mmi/exercises
      - file: book/3-homothety/index
        sections:
          - file: book/3-homothety/consistent-set
          - file: book/3-homothety/shapes
          - file: book/3-homothety/design
          - file: book/3-homothety/exercises
      - file: book/4-constraint-selection/index
        sections:
          - file: book/4-constraint-selection/wrapping
          - file: book/4-constraint-selection/selection
          - file: book/4-constraint-selection/campaign
          - file: book/4-constraint-selection/exercises
  - caption: Reference
    chapters:
      - file: book/appendices/notation
      - file: book/appendices/api
      - file: book/bibliography
