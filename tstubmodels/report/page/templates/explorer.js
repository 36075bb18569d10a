// The explorer's controls and table. A control only changes the address, and `show` draws what the address asks for.

function unpack(data) {
  const series = new Map(data.series.map(one => [one.name, one]));
  for (const one of data.series) one.indices = new Map(one.specimens.map((name, index) => [name, index]));
  return data.numbers.gamma.map((_, i) => {
    const row = {};
    for (const [name, [values, indices]] of Object.entries(data.texts)) row[name] = values[indices[i]];
    for (const [name, values] of Object.entries(data.numbers)) row[name] = values[i];
    const model = data.models[row.model];
    row.seriesData = series.get(row.series);
    row.origin = row.seriesData.origin;
    row.group = `${row.series}/${row.programme}`; // a programme may have tests in several series
    row.id = `${row.model}/${row.series}/${row.specimen}`;
    row.index = row.seriesData.indices.get(row.specimen);
    return { ...row, family: model.family, modelTitle: model.title, modeTitle: model.modes[row.mode] ?? "" };
  });
}

// A test that several series have counts once, in the first of them.
const countedOnce = rows => [...grouped(rows, row => `${row.model}/${row.identity}`).values()].map(([first]) => first);

// As in the ranking: the tests that failed, and that all its models predict.
function ofRanking(view, rows) {
  const usable = countedOnce(view.available.filter(row => view.ranked.includes(row.model) && view.groups.includes(row.group)));
  const byTest = grouped(usable.filter(row => !row.lower_bound), row => row.identity);
  return rows.filter(row => byTest.get(row.identity)?.length === view.ranked.length);
}

const titlesOf = declared => Object.entries(declared).map(([name, { title }]) => [name, title]);
const boxes = id => [...byId(id).querySelectorAll("input")];
const checked = id => boxes(id).filter(box => box.checked).map(box => box.value);

function setOptions(select, entries) {
  select.replaceChildren(...entries.map(([value, title]) => new Option(title, value)));
}

const checkbox = ([value, title]) => element("label", {}, element("input", { type: "checkbox", value }), ` ${title}`);

class Explorer {
  constructor() {
    document.head.append(element("script", { textContent: byId("plotly").textContent }));
    this.data = pageData();
    this.rows = unpack(this.data);
    this.tab = document.querySelector("nav a[href='#explorer']");
    // Only the first letter of a filter is a step for the Back button.
    const onFilter = () => this.change({ filter: this.table.filter.value }, Boolean(this.view.filter && this.table.filter.value));
    const onSort = () => this.change({ sort: this.table.sortedBy, order: this.table.direction < 0 ? "down" : "" });
    this.table = new DataTable(byId("chosen"), { name: "selection", onFilter, onSort });
    byId("cut").hidden = !this.data.series.some(series => series.isCut);
    setOptions(byId("family"), titlesOf(this.data.families));
    this.connectControls();
  }

  connectControls() {
    const unzoomed = { x_range: "", y_range: "" };
    byId("family").onchange = () => this.go(addressWith("", { family: byId("family").value }));
    byId("quantity").onchange = () => this.changeQuantity(byId("quantity").value);
    byId("x").onchange = () => this.change({ x: byId("x").value, ...unzoomed });
    byId("colour").onchange = () => this.change({ colour: byId("colour").value });
    byId("log-x").onchange = byId("log-y").onchange = () => this.change({ log: logKey(byId("log-x").checked, byId("log-y").checked), ...unzoomed });
    byId("models").onchange = () => this.change({ family: this.view.familyName, model: checked("models").length ? checked("models") : [""] });
    byId("programmes").onchange = () => this.change(groupKeys(checked("programmes"), boxes("programmes").map(box => box.value)));
    for (const id of ["models", "programmes"]) {
      byId(id).querySelector("button").onclick = () => {
        const all = checked(id).length < boxes(id).length;
        boxes(id).forEach(box => (box.checked = all));
        byId(id).onchange();
      };
    }
    byId("ranked").querySelector("button").onclick = () => this.change({ ranked: "" });
    byId("skip").onclick = () => (byId("chosen").querySelector("a") ?? this.table.filter).focus();
    byId("entry").querySelector("button").onclick = () => save("figure.yaml", byId("entry").querySelector("pre").textContent);
    byId("specimen").querySelector(".close").onclick = () => this.closeSpecimen();
    byId("specimen").onkeydown = event => event.key === "Escape" && this.closeSpecimen();
  }

  connectPlot(plot) {
    plot.on("plotly_click", ({ points }) => this.change({ open: points[0].customdata }));
    plot.on("plotly_relayout", changed => {
      const isZoom = Object.keys(changed).some(key => key.includes("range"));
      if (isZoom) this.change({ x_range: rangeOf(plot.layout.xaxis), y_range: rangeOf(plot.layout.yaxis) });
    });
  }

  go(address, replacesStep = false) {
    if (address !== location.hash) history[replacesStep ? "replaceState" : "pushState"](null, "", address);
    this.show();
  }

  change(changes, replacesStep) {
    this.go(addressWith(queryHere(), changes), replacesStep);
  }

  // The chosen models, programmes and input stay, as far as they have this quantity.
  changeQuantity(quantity) {
    const { familyName, models, groups, x } = this.view;
    const next = viewOf(new URLSearchParams({ family: familyName, quantity }), this.data, this.rows);
    const all = distinctIn(next.available, "group");
    const keptGroups = groups.filter(group => all.includes(group));
    this.change({
      ...{ family: familyName, quantity, x: next.inputs.includes(x) ? x : "", x_range: "", y_range: "", open: "", ranked: "" },
      model: models.filter(name => next.available.some(row => row.model === name)),
      ...(keptGroups.length ? groupKeys(keptGroups, all) : { series: [], programme: [] }),
    });
  }

  closeSpecimen() {
    const ownAddress = addressWith(queryHere(), { open: this.view.open.id });
    this.change({ open: "" });
    const links = [...byId("chosen").querySelectorAll("a")];
    (links.find(link => link.getAttribute("href") === ownAddress) ?? this.table.filter).focus();
  }

  show() {
    const previous = this.view;
    const view = (this.view = viewOf(queryHere(), this.data, this.rows));
    this.tab.href = location.hash;
    byId("unknown").hidden = !view.unknown.length;
    byId("unknown").textContent = `Part of the address is not used. For this quantity, this study has no ${view.unknown.join(", and no ")}.`;
    if (view.family !== previous?.family || view.quantity !== previous.quantity) this.listChoices(view);
    this.setControls(view);

    const [models, groups] = [new Set(view.models), new Set(view.groups)];
    const all = countedOnce(view.available.filter(row => models.has(row.model) && groups.has(row.group)));
    const chosen = view.ranked.length ? ofRanking(view, all) : all;
    byId("ranked").hidden = chosen.length === all.length;
    this.tabulate(view, chosen);
    const listed = this.table.passing().map(index => chosen[index]);
    const points = listed.filter(row => canDraw(view, row));
    showGammaPlot(view, points);
    if (!previous) this.connectPlot(byId("plot"));
    showStatistics(points);
    byId("not-drawn").textContent = whyNotDrawn(view, chosen, listed);
    byId("entry").querySelector("pre").textContent = entryOf(view, points);
    byId("entry").querySelector("button").disabled = !points.length;

    byId("specimen").hidden = !view.open;
    if (view.open && view.open !== previous?.open) {
      showSpecimen(this.data, view.open);
      byId("specimen").querySelector("h3").focus({ preventScroll: true });
      byId("specimen").scrollIntoView();
    }
  }

  listChoices({ family, available, inputs }) {
    setOptions(byId("quantity"), titlesOf(family.quantities));
    const titled = inputs.map(name => [name, `${family.fields[name].title} (${name})`]);
    setOptions(byId("x"), [["", "the prediction"], ...titled.sort((a, b) => collator.compare(a[1], b[1]))]);
    const models = distinctIn(available, "model").map(name => ({ name, ...this.data.models[name] }));
    const ofLevel = ([level, own]) => [element("strong", {}, this.data.levels[level]), ...own.map(({ name, title }) => checkbox([name, title]))];
    byId("models").querySelector("div").replaceChildren(...[...grouped(models, model => model.level)].flatMap(ofLevel));
    const groups = [...new Map(available.map(row => [row.group, row])).values()];
    const isSplit = row => groups.some(other => other.programmeTitle === row.programmeTitle && other !== row);
    const titles = groups.map(row => [row.group, row.programmeTitle + (isSplit(row) ? ` (${row.seriesData.title})` : "")]);
    byId("programmes").querySelector("div").replaceChildren(...titles.map(checkbox));
  }

  setControls(view) {
    byId("family").value = view.familyName;
    for (const id of ["quantity", "x", "colour"]) byId(id).value = view[id];
    byId("log-x").checked = view.logX;
    byId("log-x").disabled = view.isChoice;
    byId("log-y").checked = view.logY;
    for (const box of boxes("models")) box.checked = view.models.includes(box.value);
    for (const box of boxes("programmes")) box.checked = view.groups.includes(box.value);
    if (this.table.filter.value !== view.filter) this.table.filter.value = view.filter;
    [this.table.sortedBy, this.table.direction] = [view.sort, view.direction];
  }

  tabulate(view, chosen) {
    const { unit } = view.family.quantities[view.quantity];
    const ofInput = value => (view.x ? [value] : []);
    const columns = ["series", "programme", "specimen", "model", "quantity", "test", "predicted", "gamma", "mode"];
    const inFile = row => [...columns.map(name => row[name]), Boolean(row.lower_bound), unit, ...ofInput(xOf(view, row)), row.origin];
    const values = [capitalised(valueName(chosen)), "Predicted"].map(title => withUnit({ title, unit }));
    const xHeading = withUnit({ title: view.x, unit: view.xField.unit });
    const query = queryHere();
    this.table.show({
      headings: ["Programme", "Specimen", "Model", "Mode", ...values, "γ", ...ofInput(xHeading)],
      right: [false, false, false, false, true, true, true, !view.isChoice],
      rows: chosen.map(row => [
        ...[row.programmeTitle, row.specimen, row.modelTitle, row.modeTitle, fourDigits(row.test), fourDigits(row.predicted)],
        `${row.lower_bound ? "≥" : ""}${gammaText(row.gamma)}`,
        ...ofInput(fourDigits(xOf(view, row) ?? "–")),
      ]),
      exact: { 4: chosen.map(row => row.test), 5: chosen.map(row => row.predicted), 6: chosen.map(row => row.gamma) },
      names: chosen.map(row => `${row.model}\t${row.series}`),
      link: { column: 1, address: index => addressWith(query, { open: chosen[index].id }) },
      csv: indices => [
        [...columns, "lower_bound", "unit", ...ofInput(xHeading), "origin"],
        ...indices.map(index => inFile(chosen[index])),
      ],
    });
  }
}
