// The drawings of the specimens. report/page/drawings.py writes their data.

// The SVG text comes from report/figures/drawing_svg.py, which escapes every text in it.
function drawingOf(series, index, title = "") {
  const [svg, note] = series.drawings.distinct[series.drawings.of[index]] ?? ["", "No drawing, because the series is too long."];
  const figure = element("figure", { className: "drawing", innerHTML: svg });
  if (title) figure.prepend(element("strong", { textContent: title }));
  figure.append(element("figcaption", { textContent: note }));
  return figure;
}

// The drawings of a series are made when they are first shown.
function showOpenDrawings() {
  for (const box of document.querySelectorAll("details[open] > .drawings:empty")) {
    const series = pageData().series.find(one => one.name === box.dataset.series);
    box.append(...series.drawings.of.map((_, index) => drawingOf(series, index, series.specimens[index])));
    if (series.specimens.length > series.drawings.of.length) box.append(`Only the first ${series.drawings.of.length} specimens are drawn.`);
  }
}
