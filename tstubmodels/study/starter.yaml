# The settings of this study. Run `tstub check` after each change, and then `snakemake --cores 8`.
# The spaces at the start of a line matter. Do not use tabs. A line that starts with # has no effect.

figures:
  automatic: overview  # draw only the main figures; `all` draws one for every model and series

series:
  # An example: twelve T-stubs from the University of Salerno. Keep it for comparison, or delete these lines.
  salerno:
    family: tstub  # or joint, or web
    title: Salerno
    file: data/raw/salerno/tests.csv  # one row for each specimen, with units in the headings
    source: Francavilla2016
    own_models: [francavilla-*, piluso-*]  # the authors of these models made the tests
    constants: {n_bolts: 2}  # the same for all specimens
    provenance:  # these values were not measured on each specimen
      nominal: [bolt, bolt_class, eps_ub_min, eps_ub_max]
      mean: [f_yb, f_ub]
      derived: [grip]
      secondary: [mode_test]
  # Add your own series below. `tstub add FILE` proposes the lines for your table.
