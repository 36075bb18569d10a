# A study as release 0.1.0 made it. The specimens of my-lab are made up.
series:
  toronto:
    family: web
    file: data/raw/toronto/tests.csv
    printed: data/raw/toronto/printed.csv
    title: Toronto
    source: Shelton1981
    own_models: [shelton-yura-*, aisc-1978]
    constants: {lines: 1, bolt: 3/4, bolt_class: A325, shear_planes: 2, F_v_bolt: 30 ksi}
    provenance:
      nominal: [bolt, bolt_class, F_v_bolt]
      secondary: [t_w, depth, f_y, f_u, rows, span, e_top, e_end, d_0, E_r]
    notes: Known at second hand. Only I-2 has its geometry; the other three have printed predictions only.
  my-lab:
    family: tstub
    file: data/raw/my-lab/tests.csv
    columns: {Dicke: t_f}
    curves: {files: "data/raw/my-lab/curves/{specimen}.csv"}
models:
  files: [my_model.py]
  variants:
    softer: {model: zoetemeijer-ultimate, options: {hardening: 1.0}}
  skip: [zoetemeijer-service, zoetemeijer-yield, aisc360-prying, aisc360-prying-ultimate, en1993-method2,
    en1993-ultimate, piluso-2001, piluso-2001-stress-area, aisc360-coped-web, csa-s16-block-shear, en1993-coped-web,
    ricles-yura-1980, ricles-yura-1980-reduced]
statistics:
  seed: 1
  resamples: 500
  trends: [t_f]
  variables:
    f_y: {cov: 0.055, bias: 1.25, source: a guess}
  calibrations:
    - {model: my-model, option: factor, range: [0.5, 2]}
sweeps:
  mine:
    models: [my-model, softer]
    sampling: sobol
    cases: 256
    inputs: {t_f: {from: 5, to: 30, unit: mm}, m: {from: 30, to: 40, unit: mm}, e: 35 mm, b: 90 mm, f_y: 300 MPa,
      f_u: 430 MPa, n_bolts: 2, bolt: M16, bolt_class: "8.8"}
    maps: [{x: t_f, y: m, show: spread, bins: 4, tests: true}]
    sensitivity: ["my-model:resistance"]
