// One prediction in the explorer: its drawing, its curves, its simulation, its inputs and its calculation.

function curveTraces(data, row) {
  const pieces = row.seriesData.curves[row.index];
  const others = distinct(pieces.map(piece => piece.source)).filter(source => source !== "test" && source !== row.model);
  const [ownColour, ...otherColours] = COLOURS;
  const hasLine = source => pieces.some(piece => piece.source === source && piece.line);
  return pieces.map(({ source, line, end, x, y }) => {
    const isTest = source === "test";
    const title = isTest ? (line ? capitalised(row.origin) : `${capitalised(row.origin)}: peak, and deformation at failure`) : (data.models[source]?.title ?? source);
    const color = isTest ? "#777" : source === row.model ? ownColour : otherColours[others.indexOf(source) % otherColours.length];
    const dash = others.indexOf(source) < otherColours.length ? "solid" : "dot";
    return {
      x,
      y,
      mode: line ? "lines" : "markers",
      name: escaped(title + (end ? `: ${end}` : "")),
      legendgroup: source,
      showlegend: line || isTest || !hasLine(source),
      hoverlabel: { namelength: -1 },
      line: { color, dash, width: isTest || source === row.model ? 3 : 1 },
      marker: { color, size: isTest || source === row.model ? 10 : 6, symbol: isTest && isSimulated(row) ? "cross" : "circle" },
    };
  });
}

// One value in the chart of the curves: a strength is a `level`, a stiffness a `slope`, and a deformation an `end`.
function valueTrace(kind, value, name, color, curves) {
  const [right, top] = ["x", "y"].map(along => Math.max(...curves.flatMap(curve => curve[along])));
  const slopeEnd = Math.min(right, top / value);
  const [x, y] = { level: [[0, right], [value, value]], slope: [[0, slopeEnd], [0, value * slopeEnd]], end: [[value, value], [0, top]] }[kind];
  return { x, y, mode: "lines", name: escaped(name), line: { color, width: 2, dash: "dash" } };
}

function showCurves(data, family, row) {
  const box = byId("curve");
  const curves = curveTraces(data, row);
  box.hidden = !curves.some(curve => curve.mode === "lines");
  if (box.hidden) return;
  const [kind, traces] = [family.chart.lines[row.quantity], [...curves]];
  const quantity = family.quantities[row.quantity].title.toLowerCase();
  if (kind) {
    traces.push(valueTrace(kind, row.predicted, `${row.modelTitle}: ${quantity}`, COLOURS[0], curves));
    traces.push(valueTrace(kind, row.test, `${capitalised(row.origin)}: ${quantity}`, "#777", curves));
  }
  const [xaxis, yaxis] = family.chart.axes.map(title => axis(title, { rangemode: "tozero" }));
  const legend = { orientation: "h", xref: "container", x: 0, yref: "container", y: 0, yanchor: "bottom", tracegroupgap: 0 };
  box.style.height = `${320 + 20 * traces.filter(trace => trace.showlegend !== false).length}px`;
  drawPlot(box, traces, { xaxis, yaxis, legend, showlegend: true });
}

const ofSpecimen = (row, columns) => Object.entries(columns).map(([name, all]) => [name, all[row.index]]).filter(([, value]) => value !== null);

// The provenance of the prediction's inputs that were not measured, from a text such as "d_b (nominal), grip (assumed)".
const sourcesOf = row => new Map([...row.not_measured.matchAll(/([^ ,][^,]*) \((\w+)\)/g)].map(([, name, source]) => [name, source]));

// A value that a rule has supplied is shown only if the prediction uses it.
function showInputs(family, row) {
  const sources = sourcesOf(row);
  const known = new Map([...ofSpecimen(row, row.seriesData.inputs), ...ofSpecimen(row, row.seriesData.assumed[row.model] ?? {})]);
  const inputs = [...known].filter(([name]) => sources.has(name) || (name in row.seriesData.inputs && !isSupplied(row, name)));
  const sourceOf = name => sources.get(name) ?? row.seriesData.provenance[name] ?? "given";
  const rows = inputs.map(([name, value]) => [name, fourDigits(value), family.fields[name].unit, sourceOf(name), family.fields[name].title]);
  showPlainTable(byId("inputs"), { headings: ["Input", "Value", "Unit", "Source", "Meaning"], right: [false, true], rows });
  const others = [...sources].filter(([name]) => !inputs.some(([shown]) => shown === name)).map(([name, source]) => `${name} (${source})`);
  byId("other-inputs").textContent = others.length ? `The prediction also uses: ${others.join(", ")}.` : "";
}

function showWorking(model, row) {
  const rows = ofSpecimen(row, row.seriesData.working[row.model] ?? {}).map(([name, value]) => [name, fourDigits(value), ...model.outputs[name]]);
  showPlainTable(byId("working"), { headings: ["Result", "Value", "Unit", "Meaning", "Equation"], right: [false, true], rows });
  byId("working").hidden = byId("explain").hidden = model.isSimulation;
  byId("explain").querySelector("code").textContent = `tstub explain ${[row.model, row.series, row.specimen].map(quotedForShell).join(" ")}`;
}

function showSpecimen(data, row) {
  const model = data.models[row.model];
  const family = data.families[model.family];
  const { title, unit } = family.quantities[row.quantity];
  const box = byId("specimen");
  const assumed = [...sourcesOf(row)].filter(([, source]) => source === "assumed").map(([name]) => name);
  box.querySelector("h3").textContent = `Specimen ${row.specimen} of ${row.programmeTitle}: ${model.title}`;
  box.querySelector("p").textContent = [
    `${title}: ${valueName([row])} ${fourDigits(row.test)} ${unit}, predicted ${fourDigits(row.predicted)} ${unit};`,
    `γ ${row.lower_bound ? "≥" : "="} ${gammaText(row.gamma)}.`,
    row.observed && `Observed: ${row.observed}.`,
    row.outside_range && `The model's range requires: ${row.outside_range}.`,
    assumed.length && `Assumed inputs: ${assumed.join(", ")}.`,
  ].filter(Boolean).join(" ");
  byId("drawing").replaceChildren(drawingOf(row.seriesData, row.index));
  byId("simulation").replaceChildren(...simulationOf(data, row));
  showInputs(family, row);
  showWorking(model, row);
  showCurves(data, family, row);
}
