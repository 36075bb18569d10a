// The explorer's state is in the address, as in #explorer?quantity=resistance&model=en1993-method1&x=t_f.
// So a reload, a copied link, Back and Forward all give the same view.
//
//   family, quantity, x, colour   one name each; without x, γ is plotted against the prediction
//   model, series                 repeated for each name; one empty value means that none is chosen
//   programme                     SERIES/PROGRAMME, repeated, for a series of which only a part is chosen
//   log                           x, y or both
//   x_range, y_range              LOW,HIGH of a zoomed plot
//   filter                        the text in the table's filter
//   open                          MODEL/SERIES/SPECIMEN

const queryHere = () => new URLSearchParams(location.hash.replace(/^[^?]*\??/, ""));

// `changes` has a text or a list for each key. An empty text removes the key.
function addressWith(query, changes) {
  const changed = new URLSearchParams(query);
  for (const [key, value] of Object.entries(changes)) {
    changed.delete(key);
    for (const one of Array.isArray(value) ? value : value ? [value] : []) changed.append(key, one);
  }
  return `#explorer?${changed}`.replaceAll("%2F", "/").replaceAll("%2C", ",");
}

// The keys `series` and `programme` for the chosen groups. A series that is chosen whole needs only its name.
function groupKeys(chosen, all) {
  const seriesOf = group => group.split("/")[0];
  const partly = new Set(all.filter(group => !chosen.includes(group)).map(seriesOf));
  const whole = distinct(chosen.map(seriesOf)).filter(series => !partly.has(series));
  return { series: chosen.length ? whole : [""], programme: chosen.filter(group => partly.has(seriesOf(group))) };
}

function rangeIn(text, isLogarithmic) {
  const ends = (text ?? "").split(",").map(parseFloat);
  return ends.length === 2 && ends.every(Number.isFinite) && ends[0] < ends[1] && (!isLogarithmic || ends[0] > 0) ? ends : null;
}

// What the address asks for, with a default for everything else. `unknown` has the names that this study lacks.
function viewOf(query, data, rows) {
  const unknown = [];
  const known = (key, names) => query.getAll(key).filter(name => name && (names.includes(name) || !unknown.push(`${key} ${name}`)));
  const one = (key, names, otherwise = names[0]) => known(key, names)[0] ?? otherwise;

  const familyOfModel = query.getAll("model").map(name => data.models[name]?.family).find(Boolean);
  const familyName = one("family", Object.keys(data.families), familyOfModel ?? rows[0].family);
  const family = data.families[familyName];
  const quantity = one("quantity", Object.keys(family.quantities));
  const available = rows.filter(row => row.family === familyName && row.quantity === quantity);
  const valuesOf = name => distinct(available.map(row => row[name]));

  const inputs = distinct(valuesOf("seriesData").flatMap(series => Object.keys(series.inputs)));
  const x = one("x", inputs, "");
  const predicted = { ...family.quantities[quantity], title: `${family.quantities[quantity].title}, predicted`, choices: [] };
  const xField = x ? family.fields[x] : predicted;
  const isChoice = xField.choices.length > 0;
  const log = one("log", ["x", "y", "both"], "");
  const [logX, logY] = [["x", "both"].includes(log) && !isChoice, ["y", "both"].includes(log)];

  const models = query.has("model") ? known("model", valuesOf("model")) : valuesOf("model").slice(0, 1);
  const [series, programmes] = [known("series", valuesOf("series")), known("programme", valuesOf("group"))];
  const hasTests = !available.every(isSimulated);
  const isChosen = row =>
    query.has("series") || query.has("programme") ? series.includes(row.series) || programmes.includes(row.group) : isSimulated(row) !== hasTests;
  const openId = one("open", valuesOf("id"), "");
  return {
    ...{ familyName, family, quantity, available, inputs, x, xField, isChoice, logX, logY, models, unknown },
    groups: distinct(available.filter(isChosen).map(row => row.group)),
    colour: one("colour", ["model", "programme", "mode"]),
    xRange: isChoice ? null : rangeIn(query.get("x_range"), logX),
    yRange: rangeIn(query.get("y_range"), logY),
    filter: query.get("filter") ?? "",
    open: available.find(row => row.id === openId),
  };
}

const logKey = (isX, isY) => (isX && isY ? "both" : isX ? "x" : isY ? "y" : "");
