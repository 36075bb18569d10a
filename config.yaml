# The settings of this study. docs/config.md lists every key, and docs/tutorial.md shows how to add your own tests.
# After an edit, run `tstub check`: it reports all errors at once.

series:
  # To add your own test series, three lines are enough (see docs/adding-a-series.md):
  # my-lab:
  #   family: web
  #   file: data/raw/my-lab/tests.csv
  stevin-6-72-13:
    family: tstub
    file: data/raw/stevin-6-72-13/tests.csv
    printed: data/raw/stevin-6-72-13/printed.csv
    title: Stevin 6-72-13
    source: deBack1972
    own_models: [zoetemeijer-*]
    columns:  # no model reads these
      support: ignore
      bolts broken: ignore
      threads stripped: ignore
      printed T/Bu: ignore
      deformation at 320 kN with column web: ignore
      deformation at 320 kN without column web: ignore
    constants: {n_bolts: 4, bolt: M16, bolt_class: "10.9", preload: 113 kN}
    provenance:
      nominal: [t_f, t_f_c, r_c, bolt, bolt_class]
      derived: [b, m, e, pitch, d_0, m_c, e_c, m_stem_c]
    notes: The drawings are missing, so the geometry is recovered from Appendix A and the computed loads.
  stevin-6-69-13:
    family: tstub
    file: data/raw/stevin-6-69-13/tests.csv
    printed: data/raw/stevin-6-69-13/printed.csv
    title: Stevin 6-69-13
    source: deBack1972
    own_models: [zoetemeijer-*]
    tf: 10 kN
    columns: {printed T/Bu: ignore}
    constants: {b: 160 mm, n_bolts: 4, bolt: M16}
    provenance: {nominal: [t_f, m, e, bolt], derived: [b]}
    notes: No yield stress is printed, so no model is run. The γ plots show the printed predictions.
  salerno:
    family: tstub
    file: data/raw/salerno/tests.csv
    printed: data/raw/salerno/printed.csv
    title: Salerno
    source: Francavilla2016
    own_models: [francavilla-*, piluso-*, calculix]
    constants: {n_bolts: 2}
    provenance:
      nominal: [bolt, bolt_class, eps_ub_min, eps_ub_max]
      mean: [f_yb, f_ub]
      derived: [grip]
      secondary: [mode_test]
    notes: The bolts were not tested; their strengths are the paper's averages for each class.
  texas-single-row:
    family: web
    file: data/raw/texas-single-row/tests.csv
    printed: data/raw/texas-single-row/printed.csv
    title: Texas, one line
    source: Shelton1981
    own_models: [shelton-yura-*]
    columns: {heat: ignore, spacing a: ignore, spacing b: ignore, spacing c: ignore, spacing d: ignore}
    constants: {programme: Texas, lines: 1, steel: A36, bolt: 3/4, bolt_class: A325, d_0: 13/16 in, eccentricity: 2.5 in, shear_planes: 2, F_v_bolt: 30 ksi}
    provenance:
      nominal: [bolt, bolt_class, d_0, slot, eccentricity, F_v_bolt]
      derived: [span]
    notes: Five tests were stopped before the connection failed; their loads are lower bounds.
  texas-double-row:
    family: web
    file: data/raw/texas-double-row/tests.csv
    printed: data/raw/texas-double-row/printed.csv
    title: Texas, two lines
    source: Shelton1981
    own_models: [shelton-yura-*, ricles-yura-*]
    columns: {heat: ignore}
    constants: {programme: Texas, lines: 2, bolt: 3/4, bolt_class: A325, shear_planes: 2, F_v_bolt: 30 ksi}
    provenance:
      nominal: [bolt, bolt_class, F_v_bolt]
      secondary: [coped, cope_depth, rows, rows_inner, span, gauge, e_top, e_end, d_0, slot, E_r]
    notes: The geometry is second-hand. It does not reproduce the report for 18-11 and 18-16 to 18-19, and is in doubt there.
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
  alberta:
    family: web
    file: data/raw/alberta/tests.csv
    title: Alberta
    source: "Franchuk, Driver & Grondin (2002), report 244, University of Alberta [quoted from a secondary source]."
    own_models: [csa-s16-*]
    provenance:
      secondary: [t_w, f_y, f_u, e_top, e_end, rows, lines, span, gauge, d_0, d_b, cope_depth]
    notes: A1 and D2 did not fail in block shear, so their loads are lower bounds for it.
  crawford-kulak:
    family: web
    file: data/raw/crawford-kulak/tests.csv
    title: Crawford & Kulak
    source: "Crawford & Kulak (1971), J. Struct. Div. 97(ST3) [quoted from a secondary source]."
    own_models: [bolt-group-*]
    constants: {groups: 2}
    provenance:
      secondary: [lines, rows, span, gauge, eccentricity, d_b, R_bolt]
    notes: These are the tests that the method of the instantaneous centre was made from.
  delft-tees:
    family: tstub
    file: data/raw/delft-tees/tests.csv
    title: Delft T-stubs
    source: "Girão Coelho, Bijlaard, Gresnigt & Simões da Silva (2004), J. Constr. Steel Res. 60, 269–311 [quoted from a secondary source]."
    columns: {steel: ignore}  # the source gives no strengths, and the stiffness does not need them
    constants: {t_washer: 0 mm}
    provenance:
      nominal: [t_f, t_w]
      secondary: [b, pitch, gauge, e, a_weld, n_bolts, d_b, bolt_class, E, t_washer]
    notes: Only the initial stiffness is known.
  delft-end-plates:
    family: joint
    file: data/raw/delft-end-plates/tests.csv
    title: Delft end plates
    source: "Girão Coelho, Bijlaard & Simões da Silva (2004), Eng. Struct. 26, 1185–1206 [quoted from a secondary source]."
    constants: {column: HEM 340}
    provenance:
      assumed: [column]
      secondary: [t_p, b_p, gauge, e_x, h_beam, b_beam, t_f_beam, t_w_beam, t_f_c, d_0, y_1, y_2, overhang, E, bolt, bolt_class]
    notes: Only the stiffness of an unloading branch is known. The column's section is from memory of the paper; the copy gives only its 40 mm flange.
  srconed:  # used only after `tstub fetch srconed` has downloaded the database (docs/srconed.md)
    family: joint
    format: srconed
    file: data/external/srconed/Database_FEP.xlsx
    title: SRConED
    source: Mak2021
  srconed-cyclic:
    family: joint
    format: srconed
    loading: cyclic
    file: data/external/srconed/Database_FEP.xlsx
    title: SRConED, cyclic
    source: Mak2021

simulations:  # finite-element models (docs/virtual-laboratory.md). These results are shipped, so they need no solver.
  salerno: {series: salerno}
  stevin: {series: stevin-6-72-13}
  delft: {series: delft-tees}
  alberta: {series: alberta}
  texas-single-row: {series: texas-single-row}
  texas-double-row: {series: texas-double-row}
  delft-joints: {series: delft-end-plates}
  parametric:  # the worked example of docs/design-formula.md
    title: Parametric study
    family: tstub
    sampling: sobol
    cases: 140
    inputs: &practical
      steel: [S235, S275, S355, S460, S690]
      eps_u: {from: 0.5, to: 1.0}
      bolt: [M16, M20, M24, M27]
      bolt_class: ["8.8", "10.9"]
      t_f/d_b: {from: 0.4, to: 2, log: true}
      m/d_b: {from: 1.5, to: 4.5}
      e/d_b: {from: 1.3, to: 3.5}
      t_w/t_f: {from: 0.55, to: 1}
    groups: &groups
      rolled: {n_bolts: 2, b/d_b: &one-row {from: 3, to: 16, log: true}, r/d_b: &radius {from: 0.4, to: 1.2}}
      welded: {n_bolts: 2, b/d_b: *one-row, a_weld/t_f: &throat {from: 0.3, to: 0.7}}
      rolled-two-rows: {n_bolts: 4, b/d_b: &two-rows {from: 6, to: 14}, pitch/b: &pitch {from: 0.42, to: 0.58}, r/d_b: *radius}
      welded-two-rows: {n_bolts: 4, b/d_b: *two-rows, pitch/b: *pitch, a_weld/t_f: *throat}
  set-aside:  # not used to choose or fit `fitted-tstub`
    title: Set aside
    family: tstub
    sampling: sobol
    cases: 40
    seed: 1
    inputs: *practical
    groups: *groups
  rows-of-four:
    title: Four bolts in a row
    family: tstub
    sampling: sobol
    cases: 40
    seed: 2
    inputs: *practical
    groups:
      rolled: {n_bolts: 4, n1/d_b: &n1 {from: 2.4, to: 4}, b/d_b: &wide {from: 4, to: 10}, r/d_b: *radius}
      welded: {n_bolts: 4, n1/d_b: *n1, b/d_b: *wide, a_weld/t_f: *throat}
  joints:  # invented joints (docs/simulated-joints.md)
    title: Simulated joints
    family: joint
    sampling: sobol
    cases: 8
    inputs:
      beam: [IPE 240, IPE 300, IPE 360, IPE 400]
      steel: [S235, S275, S355]
      steel_beam: S355
      bolt: [M16, M20, M24]
      bolt_class: ["8.8", "10.9"]
      t_p/d_b: {from: 0.5, to: 1.25}
      b_p: 200 mm
      gauge: {from: 90, to: 125, unit: mm}
      overhang: 20 mm
    groups:
      one-sided:
        <<: &on-a-column {column: [HEA 200, HEB 200, HEA 260, HEB 260, HEB 300], steel_c: [S235, S355]}
        y_1: &inside {from: 45, to: 70, unit: mm}
        compression_stiffener: ["no", "yes"]
      stiffened:
        <<: *on-a-column
        configuration: two-sided
        y_1: *inside
        tension_stiffener: "yes"
        compression_stiffener: "yes"
      extended: {<<: *on-a-column, y_1: {from: -55, to: -35, unit: mm}, y_2: *inside, e_x: 35 mm}
      splice: {configuration: splice, y_1: *inside, y_2: 140 mm, preload: {from: 20, to: 100, unit: kN}}

models:
  files: []  # Python files with your own models (docs/adding-a-model.md)
  variants:
    en1993-method1-prying: {model: en1993-method1, options: {assume_prying: true}}
    # Options can be fitted to the tests (docs/fitting.md):
    # my-fit: {model: zoetemeijer-ultimate, fit: {options: {hardening: [0.8, 4]}}}

statistics:
  # The variability of the inputs in practice has default values (docs/statistics.md). To give your own:
  # variables: {f_y: {cov: 0.06, bias: 1.2, source: "Our mill certificates"}}
  calibrations:
    - {model: zoetemeijer-ultimate, option: hardening, range: [0.8, 4.0]}
    - {model: shelton-yura-1981, option: S_r, range: [0.5, 1.3], target: 2.0}

figures:
  units: SI  # or US
  automatic: overview  # draws a selection; `all` draws every standard figure (docs/figures.md)
  custom:  # your own figures (docs/gallery.md)
    ultimate-t-stubs:
      kind: ratio
      models: [francavilla-2016, piluso-2001-stress-area, en1993-ultimate]
      series: [stevin-6-72-13, salerno]
    salerno-specimens:
      kind: drawing
      series: [salerno]
      where: {specimen: ["1", "4", "12"]}
    end-plate-components:
      kind: components
      series: [delft-end-plates]
      where: {specimen: FS1a}
      assume: {steel_beam: S355, steel_c: S355}  # the source gives only the grade of the plate
    plastic-resistance-trends:  # the models against the simulations (docs/design-formula.md)
      kind: trend
      series: [parametric]
      quantity: plastic_resistance
      models: [en1993-method1, en1993-method2]
      x: ["en1993-method1:beta", m/t_f, b/m, f_y]
      columns: 4
      log: x
      colour: mode
      shape: none
    fitted-to-simulations:
      kind: ratio
      series: [set-aside]
      quantity: stiffness
      models: [en1993-method1, fitted-tstub]
      shape: none
      log: both

dask:
  scheduler: threads  # where sweeps run: threads, local, or a cluster at tcp://host:8786

sweeps:  # parametric studies (docs/sweeps.md)
  thickness-bolt:
    title: Mechanisms over flange thickness and bolt size
    models: [zoetemeijer-ultimate]
    inputs:
      t_f: {from: 6, to: 60, steps: 217, unit: mm}
      bolt: [M12, M14, M16, M18, M20, M22, M24, M27, M30]
      bolt_class: "10.9"
      n_bolts: 4
      b: 160 mm
      m: 40 mm
      e: 40 mm
      f_y: 275 MPa
    maps:
      - {x: t_f, y: bolt, show: "zoetemeijer-ultimate:mode"}

  thickness-lines:
    title: Resistance and changes of mode over flange thickness
    models: [en1993-method1]
    inputs:
      t_f: {from: 6, to: 40, steps: 18, unit: mm}
      bolt: [M12, M16, M20, M24]
      bolt_class: "8.8"
      n_bolts: 2
      b: 100 mm
      m: 40 mm
      e: 40 mm
      f_y: 355 MPa
    lines:
      - {x: t_f, show: "en1993-method1:resistance", by: bolt}

  curve-family:
    title: Force–displacement curves over flange thickness
    models: [francavilla-2016]
    inputs:
      t_f: {values: [10, 12, 15, 20, 25], unit: mm}
      bolt: M20
      bolt_class: "8.8"
      n_bolts: 2
      b: 120 mm
      m: 45 mm
      e: 45 mm
      r: 18 mm
      steel: S275
    lines:
      - {show: "francavilla-2016:curve", by: t_f}

  beta-lambda:
    title: The β–λ map of mechanisms
    models: [en1993-ultimate]
    sampling: sobol
    cases: 2e6
    inputs:
      bolt: [M12, M16, M20, M24]
      bolt_class: ["8.8", "10.9"]
      n_bolts: 2
      t_f/d_b: {from: 0.1, to: 2.5}
      m/d_b: {from: 1.5, to: 4}
      e/m: {from: 0.2, to: 1.25}
      b/m: {from: 2, to: 4}
      f_u: {from: 360, to: 550, unit: MPa}
    maps:
      - x: en1993-ultimate:lambda
        y: en1993-ultimate:beta
        show: en1993-ultimate:mode
        x_range: [0.25, 1.3]
        y_range: [0, 4.5]
        bins: 105
        tests: true

  disagreement:
    title: Where the ultimate T-stub models disagree
    models: [zoetemeijer-ultimate, en1993-ultimate, aisc360-prying-ultimate, piluso-2001-stress-area, francavilla-2016]
    sampling: sobol
    cases: 1e7
    inputs:
      bolt: [M12, M16, M20, M24, M27, M30]
      bolt_class: ["8.8", "10.9"]
      n_bolts: 2
      t_f/d_b: {from: 0.4, to: 2.2}
      m/d_b: {from: 1.25, to: 4.25}
      e/d_b: {from: 1.3, to: 3}
      b/d_b: {from: 3, to: 7}
      r/d_b: {from: 0.3, to: 1.1}
      f_y: {from: 235, to: 460, unit: MPa}
      f_u/f_y: {from: 1.2, to: 1.6}
    maps:
      - {x: t_f/d_b, y: m/d_b, show: spread, bins: 12, tests: true}

  ductility:
    title: Ductility and kind of fracture
    models: [francavilla-2016]
    sampling: sobol
    cases: 2e5
    inputs: &ductility
      bolt: [M16, M20, M24, M27]
      bolt_class: ["8.8", "10.9"]
      n_bolts: 2
      t_f/d_b: {from: 0.3, to: 2}
      m/d_b: {from: 1.5, to: 4}
      e/d_b: {from: 1.3, to: 3}
      b/d_b: {from: 3, to: 7}
      f_y: {from: 235, to: 460, unit: MPa}
      f_u/f_y: {from: 1.2, to: 1.6}
      eps_u: {from: 0.48, to: 0.97}
    columns: ["francavilla-2016:displacement"]
    maps:
      - {x: t_f/d_b, y: m/d_b, show: "francavilla-2016:mode", tests: true}
      - {x: t_f/d_b, y: m/d_b, show: "francavilla-2016:displacement"}

  four-bolts:
    title: Four bolts in a row against two
    models: [demonceau-four-bolt]
    sampling: sobol
    cases: 1e6
    inputs:
      bolt: [M16, M20, M24]
      bolt_class: "10.9"
      n_bolts: 4
      t_f/d_b: {from: 0.5, to: 3}
      n1/d_b: {from: 2.4, to: 5}
      m/d_b: {from: 1.5, to: 3}
      e/d_b: {from: 1.3, to: 2.5}
      b/d_b: {from: 4, to: 10}
      f_y: [235 MPa, 355 MPa]
    columns: ["demonceau-four-bolt:resistance / demonceau-four-bolt:F_two_bolts"]
    maps:
      - {x: t_f/d_b, y: n1/d_b, show: "demonceau-four-bolt:resistance / demonceau-four-bolt:F_two_bolts"}
      - {x: t_f/d_b, y: n1/d_b, show: "demonceau-four-bolt:mode"}

  coped-webs:
    title: Governing limit state of a coped web
    models: [aisc-1978, shelton-yura-1981, aisc360-coped-web, en1993-coped-web]
    inputs:  # the Texas beam, with its bolts spread over 9 in
      e_top: {from: 25, to: 150, steps: 51, unit: mm}
      e_end: {from: 25, to: 150, steps: 51, unit: mm}
      rows: [3, 4, 5]
      span: 9 in
      lines: 1
      bolt: 3/4
      bolt_class: A325
      shear_planes: 2
      F_v_bolt: 30 ksi
      eccentricity: 2.5 in
      t_w: 0.44 in
      depth: 18.38 in
      cope_depth: 1.5 in
      f_y: 36 ksi
      f_u: 58 ksi
    maps:
      - {x: e_end, y: e_top, by: rows, show: "aisc-1978:mode"}
      - {x: e_end, y: e_top, by: rows, show: "shelton-yura-1981:mode"}
      - {x: e_end, y: e_top, by: rows, show: "aisc360-coped-web:mode"}
      - {x: e_end, y: e_top, by: rows, show: "en1993-coped-web:mode"}

  joint-components:
    title: Governing component of an extended end plate
    models: [en1993-joint]
    inputs:
      t_p: {from: 8, to: 35, steps: 109, unit: mm}
      column: [HEA 240, HEA 300, HEB 240, HEB 300, HEB 360, HEB 400, HEB 500, HEM 240, HEM 300]
      beam: IPE 400
      b_p: 220 mm
      gauge: 120 mm
      y_1: -45 mm
      y_2: 60 mm
      e_x: 45 mm
      overhang: 30 mm
      a_flange: 7 mm
      a_web: 5 mm
      bolt: M24
      bolt_class: "8.8"
      steel: S355
      steel_beam: S355
      steel_c: S355
    maps:
      - {x: t_p, y: column, show: "en1993-joint:mode"}

  sensitivity:
    title: Sobol indices of resistance and ductility
    models: [francavilla-2016]
    sampling: sobol
    cases: 8192
    inputs: *ductility
    sensitivity: ["francavilla-2016:resistance", "francavilla-2016:displacement"]

reliability:  # the reliability index β of designs under load (docs/reliability.md)
  en1993-t-stubs:
    title: T-stubs by EN 1993-1-8
    model: en1993-method1
    inputs:
      t_f: {values: [10, 15, 20], unit: mm}  # modes 1 and 2
      b: 110 mm
      m: 40 mm
      e: 45 mm
      n_bolts: 2
      bolt: M20
      bolt_class: ["8.8", "10.9"]
      steel: S355
      gamma_M0: 1.0
      gamma_M2: 1.25
    model_error: {series: [stevin-6-72-13]}
    loads: en1990
    load_ratios: [1, 2, 3, 4]
    gamma_M: 1.0  # a further factor, on the resistance as a whole
    target: 3.8
  aisc-block-shear:
    title: Block shear by AISC 360
    model: aisc360-block-shear
    inputs:
      t_w: 0.355 in
      e_top: {values: [1.25, 2], unit: in}
      e_end: {values: [1.25, 2], unit: in}
      rows: 3
      lines: 1
      span: 6 in
      cope_depth: 2 in
      bolt: 3/4
      d_0: 13/16 in
      steel: A992
    model_error: {series: [texas-single-row, texas-double-row, toronto, alberta]}
    loads: asce7
    phi: 0.75
    target: 4.0
