// The points on screen as an entry of `figures.custom`.

// JSON is also YAML, once the characters that YAML forbids or reads as line breaks are escaped.
const asYaml = value =>
  JSON.stringify(value).replace(/[\x7f-\x9f\u2028\u2029\ufeff\ufffe\uffff]/g, c => `\\u${c.charCodeAt(0).toString(16).padStart(4, "0")}`);

// The shortest lines that select exactly these points from their models and series.
function selectionLines(view, points) {
  const valuesOf = name => new Set(points.map(row => row[name]));
  const [models, series] = [valuesOf("model"), valuesOf("series")];
  const candidates = view.available.filter(row => models.has(row.model) && series.has(row.series) && canDraw(view, row));
  if (!points.some(row => row.seriesData.isCut)) { // a cut series has more candidates than the page knows
    if (candidates.length === points.length) return [];
    for (const name of ["programme", "specimen"]) {
      const values = valuesOf(name);
      if (candidates.filter(row => values.has(row[name])).length === points.length) return [`where: {${name}: ${asYaml([...values])}}`];
    }
  }
  const ofSeries = ([name, rows]) => `    ${asYaml(name)}: ${asYaml(rows.map(row => row.specimen))}`;
  const ofModel = ([name, rows]) => [`  ${asYaml(name)}:`, ...[...grouped(rows, row => row.series)].map(ofSeries)];
  return ["only:", ...[...grouped(points, row => row.model)].flatMap(ofModel)];
}

// Different plots get different names, so that several can be pasted into one config.
function nameFor(lines) {
  const hash = [...lines.join()].reduce((sum, character) => (Math.imul(sum, 31) + character.codePointAt(0)) >>> 0, 0);
  return `explorer-${hash.toString(36)}`;
}

function entryOf(view, points) {
  if (!points.length) return "# The plot has no points, so there is no figure to save.\n";
  const valuesOf = name => asYaml(distinctIn(points, name));
  const range = (ends, unit) => asYaml(ends.map(end => Number((end / unit).toPrecision(8))));
  const lines = [
    "kind: trend",
    `x: ${view.x || "predicted"}`,
    `quantity: ${view.quantity}`,
    `models: ${valuesOf("model")}`,
    `series: ${valuesOf("series")}`,
    ...selectionLines(view, points),
    `colour: ${view.colour}`,
    "shape: none",
    "panels: none",
    (view.logX || view.logY) && `log: ${logKey(view.logX, view.logY)}`,
    view.xRange && `x_range: ${range(view.xRange, view.xField.figureUnit)}`,
    view.yRange && `y_range: ${range(view.yRange, 1)}`,
  ].filter(Boolean);
  const name = nameFor(lines);
  return `\nfigures:\n  custom:\n    ${name}:  # results/figures/custom/${name}.pdf\n${lines.map(line => `      ${line}\n`).join("")}`;
}
