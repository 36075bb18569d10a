// The explorer's plot of γ, its legend and its statistics.

const SHAPES = { circle: "●○", square: "■□", diamond: "◆◇", star: "★☆", hexagon: "⬢⬡", pentagon: "⬟⬠" }; // for a test, and a simulation

const xOf = (view, row) => (view.x ? (row.seriesData.inputs[view.x]?.[row.index] ?? null) : row.predicted);
const canDraw = (view, row) => xOf(view, row) !== null && (!view.logX || xOf(view, row) > 0);

// Two models may give one name, such as "mode 2", to different mechanisms. The name then includes the model.
function colourTitles(view, rows) {
  const meanings = grouped(rows, row => row.modeTitle);
  const mechanism = row => pageData().models[row.model].mechanisms[row.mode];
  const ambiguous = new Set([...meanings].filter(([, own]) => distinct(own.map(mechanism)).length > 1).map(([title]) => title));
  return row => {
    const title = (row[`${view.colour}Title`] || "not known") + (view.colour === "mode" && ambiguous.has(row.modeTitle) ? ` (${row.modelTitle})` : "");
    return title + (isSimulated(row) && !/simulated/i.test(title) ? " (simulated)" : "");
  };
}

function gammaTraces(view, points) {
  const ofModels = view.available.filter(row => view.models.includes(row.model));
  const titleOf = colourTitles(view, ofModels);
  const titles = distinct((view.colour === "programme" ? points : ofModels).map(titleOf)); // a filter does not change a mode's colour
  return [...grouped(points, titleOf)].map(([name, rows]) => {
    const index = titles.indexOf(name);
    const [shape, keys] = Object.entries(SHAPES)[Math.floor(index / COLOURS.length) % Object.keys(SHAPES).length];
    const symbol = row => (row.lower_bound ? "triangle-up" : shape) + (isSimulated(row) ? "-open" : "");
    const hover = row => [row.specimen, row.programmeTitle, row.modelTitle, `γ = ${gammaText(row.gamma)}  ${row.modeTitle}`];
    return {
      name: escaped(name),
      meta: { name, key: keys[Number(isSimulated(rows[0]))] },
      mode: "markers",
      x: rows.map(row => (view.isChoice ? escaped(xOf(view, row)) : xOf(view, row))),
      y: rows.map(row => row.gamma),
      customdata: rows.map(row => row.id),
      hovertext: rows.map(row => hover(row).map(escaped).join("<br>")),
      hoverinfo: "text",
      marker: { color: colourOf(index), size: 8, opacity: 0.8, symbol: rows.map(symbol) },
    };
  });
}

const scale = (isLogarithmic, range) => ({
  type: isLogarithmic ? "log" : "linear",
  autorange: !range,
  range: range?.map(end => (isLogarithmic ? Math.log10(end) : end)),
});

// The reverse of `scale`, for the address.
function rangeOf({ type, autorange, range }) {
  return autorange || type === "category" ? "" : range.map(end => Number((type === "log" ? 10 ** end : end).toPrecision(6))).join();
}

// The legend is not Plotly's, which would take the width of a narrow plot, and could hide points.
function showGammaPlot(view, points) {
  const traces = gammaTraces(view, points);
  const present = new Set(points.map(row => xOf(view, row)));
  const choices = { type: "category", fixedrange: true, categoryarray: view.xField.choices.filter(text => present.has(text)).map(escaped) };
  drawPlot(byId("plot"), traces, {
    xaxis: axis(withUnit(view.xField), view.isChoice ? choices : scale(view.logX, view.xRange)),
    yaxis: axis(`γ = ${valueName(points)} / predicted`, scale(view.logY, view.yRange)),
    shapes: [{ type: "line", xref: "paper", x0: 0, x1: 1, y0: 1, y1: 1, line: { width: 1, dash: "dot" } }],
    showlegend: false,
  });
  const entry = ({ meta, marker }) => element("li", {}, element("span", { style: `color: ${marker.color}` }, meta.key), ` ${meta.name}`);
  byId("legend").replaceChildren(...traces.map(entry));
}

// Tests and simulations are never pooled.
function showStatistics(points) {
  const groups = grouped(points, row => row.modelTitle + (isSimulated(row) ? " (on simulations)" : ""));
  const rows = [...groups].map(([title, ofModel]) => {
    const gamma = ofModel.map(row => row.gamma);
    const mean = gamma.reduce((sum, value) => sum + value) / gamma.length;
    const spread = Math.sqrt(gamma.reduce((sum, value) => sum + (value - mean) ** 2, 0) / (gamma.length - 1));
    const bounds = ofModel.filter(row => row.lower_bound).length;
    const cov = gamma.length > 1 ? ((100 * spread) / mean).toFixed(1) : "–";
    return [title, String(gamma.length), (bounds ? "≥" : "") + mean.toFixed(2), cov, String(bounds)];
  });
  const headings = ["Model", "n", "Mean γ", "CoV (%)", "Lower bounds in n"];
  showPlainTable(byId("chosen-statistics"), { headings, right: [false, true, true, true, true], rows });
}

// `chosen` are the rows of the chosen models and programmes, and `listed` those of them that pass the filter.
function whyNotDrawn(view, chosen, listed) {
  const unknown = listed.filter(row => xOf(view, row) === null).length;
  const notPositive = listed.filter(row => !canDraw(view, row)).length - unknown;
  const supplied = listed.filter(row => canDraw(view, row) && isSupplied(row, view.x)).length;
  const ofAll = count => `Not drawn, and not counted in n: ${count} of ${counted(chosen.length, "point")}, because`;
  const withoutPoints = view.models.filter(name => !chosen.some(row => row.model === name)).map(name => pageData().models[name].title);
  return [
    !view.models.length && "Choose a model.",
    !view.groups.length && "Choose a test programme.",
    view.groups.length && withoutPoints.length && `No prediction for the chosen programmes: ${withoutPoints.join("; ")}.`,
    chosen.length > listed.length && `${ofAll(chosen.length - listed.length)} of the table's filter "${view.filter}".`,
    unknown && `${ofAll(unknown)} they have no value of ${view.x}.`,
    notPositive && `${ofAll(notPositive)} a logarithmic axis needs ${view.x} above 0.`,
    supplied && `For ${counted(supplied, "point")}, ${view.x} is not given in the series. It is derived, nominal or assumed.`,
    (view.xRange || view.yRange) && "The plot is zoomed, and n also counts the points outside it. Double-click the plot to see all points.",
  ].filter(Boolean).join(" ");
}
