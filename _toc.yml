format: jb-book
root: book/index
parts:
  - caption: Part I. Stages
    numbered: 2
    chapters:
      - file: book/stages/currency
      - file: book/stages/long-run
      - file: book/stages/stasis
      - file: book/stages/sensitivity
      - file: book/stages/census
  - caption: Part II. From matrices to diffusion
    numbered: 2
    chapters:
      - file: book/diffusion/one-step
      - file: book/diffusion/jumps
      - file: book/diffusion/moments
      - file: book/diffusion/seasons
  - caption: Part III. The shape of a stand
    numbered: 2
    chapters:
      - file: book/stands/shape
      - file: book/stands/chapman-richards
      - file: book/stands/basal-area
      - file: book/stands/estimation
      - file: book/stands/experiment
  - caption: Part IV. One theory
    numbered: 2
    chapters:
      - file: book/synthesis/four-models
      - file: book/synthesis/own-data
  - caption: Part V. More from a matrix
    numbered: 2
    chapters:
      - file: book/matrices/ages
      - file: book/matrices/integral
      - file: book/matrices/extinction
  - caption: Part VI. The working forest
    numbered: 2
    chapters:
      - file: book/forest/curves
      - file: book/forest/competition
      - file: book/forest/harvest
  - caption: Part VII. Does it predict?
    numbered: 2
    chapters:
      - file: book/prediction/memory
      - file: book/prediction/comparing
      - file: book/prediction/forecast
  - caption: Labs
    chapters:
      - file: exercises/python-first-hour
      - file: exercises/lab1-tortoise
      - file: exercises/lab2-palm
      - file: exercises/lab3-heliconia
      - file: exercises/lab4-pines
      - file: exercises/lab5-spruce
      - file: exercises/lab6-giants
      - file: exercises/lab7-survey
      - file: exercises/lab8-future-forest
      - file: exercises/lab9-reintroduction
      - file: exercises/lab10-integral
      - file: exercises/lab11-marking
      - file: exercises/lab12-contest
  - caption: Appendices
    chapters:
      - file: book/appendix/start
      - file: book/appendix/notation
      - file: book/appendix/refresher
      - file: book/appendix/files
      - file: book/appendix/data
      - file: book/appendix/from-r
      - file: book/appendix/glossary
      - file: book/appendix/instructors
      - file: book/appendix/sources
      - file: book/appendix/library
      - file: book/appendix/bibliography
