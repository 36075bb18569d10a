// What the explorer's plots and tables share. report/page/explorer.py writes the data.

const COLOURS = ["#0072B2", "#D55E00", "#009E73", "#000000", "#CC79A7", "#E69F00", "#56B4E9"];
// Further colours are spread round the colour wheel, so that none is used twice.
const colourOf = index => COLOURS[index] ?? `hsl(${Math.round(index * 137.5) % 360}, 65%, ${index % 2 ? 30 : 50}%)`;

let parsedData;
const pageData = () => (parsedData ??= JSON.parse(byId("data").textContent));

// Plotly would read < as the start of a tag, and % as the start of a template.
const escaped = text => String(text).replace(/[&<>%]/g, character => `&#${character.charCodeAt(0)};`);
const withUnit = ({ title, unit }) => (unit ? `${title} [${unit}]` : title);
const fourDigits = value => (typeof value === "number" ? String(Number(value.toPrecision(4))) : value);
const gammaText = gamma => (gamma >= 0.995 && gamma < 1 ? Math.min(gamma, 0.999).toFixed(3) : gamma.toFixed(2)); // 1.00 would look safe
const capitalised = text => text[0].toUpperCase() + text.slice(1);
const counted = (count, word) => `${count} ${word}${count === 1 ? "" : "s"}`;
const isSimulated = row => row.origin === "simulation";
const isSupplied = (row, input) => row.seriesData.supplied[input]?.[row.index] === 1; // by a rule
const valueName = rows => distinct(rows.map(row => (isSimulated(row) ? "simulated" : "test"))).join(" or ") || "test";

function axis(title, more = {}) {
  return { title: { text: escaped(title) }, showline: true, zeroline: false, automargin: true, exponentformat: "none", ...more };
}

const saveImage = {
  name: "save",
  title: "Save as PNG",
  click: ({ data, layout }) =>
    Plotly.downloadImage({ data, layout: { ...layout, showlegend: true, legend: {} } }, { width: 1200, height: 700, filename: "plot" }),
};

// A hidden plot has no size, so it is resized when it appears again.
const plotSizes = new ResizeObserver(entries => {
  for (const { target } of entries) if (target.clientWidth) Plotly.Plots.resize(target);
});

function drawPlot(box, traces, layout) {
  const modeBarButtons = [[{ ...saveImage, icon: Plotly.Icons.camera }, "zoom2d", "pan2d", "autoScale2d"]]; // these work offline
  const margin = { t: 30, r: 10, b: 45, l: 50 };
  Plotly.react(box, traces, { margin, hovermode: "closest", ...layout }, { displaylogo: false, doubleClick: "autosize", modeBarButtons });
  plotSizes.observe(box);
}
