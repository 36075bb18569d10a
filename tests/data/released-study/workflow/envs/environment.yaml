# Only for `snakemake --sdm conda` in a checkout. Without that flag, jobs run where Snakemake does.
channels: [conda-forge]
dependencies:
  - python>=3.11
  - pip
  - pip: ["../.."]  # from .snakemake/conda, where Snakemake puts its copy of this file
