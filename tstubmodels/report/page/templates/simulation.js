// The simulation of a specimen. report/page/simulations.py writes its data.

// From yellow at 0 to dark red at 100.
const strainColour = percent => `hsl(${55 - 0.6 * percent} 95% ${88 - 0.58 * percent}%)`;

function meshFigure({ shown, size, faces, percents, strain }) {
  const polygons = faces.map((corners, index) => `<polygon points="${corners}" fill="${strainColour(percents[index])}"/>`);
  const svg = `<svg viewBox="0 0 ${size.join(" ")}" role="img" aria-label="The deformed mesh" stroke="#444" stroke-width=".4">${polygons.join("")}</svg>`;
  const scale = element("span", { className: "swatch scale" });
  scale.style.background = `linear-gradient(to right, ${[0, 25, 50, 75, 100].map(strainColour)})`;
  const figure = element("figure", { className: "mesh", innerHTML: svg });
  figure.append(element("figcaption", {}, `${shown} near failure, to scale. Plastic strain: 0 `, scale, ` ${strain}`));
  return figure;
}

function figureOnRequest(series, name) {
  const command = `snakemake --cores 8 ${quotedForShell(`results/figures/series/${series.name}/${name}.pdf`)}`;
  return element("p", { className: "note" }, "To draw the deformed mesh, run ", element("code", {}, command));
}

const quotedForShell = text => (/^[\w./-]+$/.test(text) ? text : `'${text.replaceAll("'", `'"'"'`)}'`);

function simulationOf(data, row) {
  const simulation = row.seriesData.simulations[row.index];
  if (row.seriesData.isSampled) return [figureOnRequest(row.seriesData, `simulation-${row.specimen}`)];
  if (!simulation) return [];
  const heading = element("h4", {}, "Finite-element simulation");
  if (simulation.status) return [heading, element("p", {}, `There is no result (${simulation.status}).`)];
  const { results, mesh, figure, note, model } = simulation;
  const table = element("div");
  const rows = Object.entries(results).map(([name, value]) => [name, fourDigits(value ?? "–"), ...data.models[model].outputs[name].slice(0, 2)]);
  showPlainTable(table, { headings: ["Result", "Simulated", "Unit", "Meaning"], right: [false, true], rows });
  return [
    heading,
    element("div", { className: "beside" }, mesh ? meshFigure(mesh) : "", table),
    element("p", { className: "note" }, note),
    figure ? figureOnRequest(row.seriesData, figure) : "",
  ];
}
