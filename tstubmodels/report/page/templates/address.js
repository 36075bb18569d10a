// The explorer's state is in the address, as in #explorer?quantity=resistance&model=en1993-method1&x=t_f.
// So a reload, a copied link, Back and Forward all give the same view.
//
//   family, quantity, x, colour   one name each; without x, γ is plotted against the prediction
//   model, series                 repeated for each name; one empty value means that none is chosen
//   programme                     SERIES/PROGRAMME, repeated, for a series of which only a part is chosen
//   log                           x, y or both
//   x_range, y_range              LOW,HIGH of a zoomed plot
//   filter                        the text in the table's filter
//   sort, order                   the heading by which the table is sorted, and `down` for the largest first
//   ranked                        repeated for each model of a ranking; only the tests of that ranking are shown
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

// Reads names from the address. Those that the study does not have are collected in `unknown`.
class NameReader {
  unknown = [];

  constructor(query) {
    this.query = query;
  }

  all(key, known) {
    const names = this.query.getAll(key).filter(Boolean);
    this.unknown.push(...names.filter(name => !known.includes(name)).map(name => `${key} ${name}`));
    return names.filter(name => known.includes(name));
  }

  one(key, known, otherwise = known[0]) {
    return this.all(key, known)[0] ?? otherwise;
  }
}

const distinctIn = (rows, name) => distinct(rows.map(row => row[name]));

function axesOf(query, names, family, quantity, available) {
  const inputs = distinct(distinctIn(available, "seriesData").flatMap(series => Object.keys(series.inputs)));
  const x = names.one("x", inputs, "");
  const predicted = { ...family.quantities[quantity], title: `${family.quantities[quantity].title}, predicted`, choices: [] };
  const xField = x ? family.fields[x] : predicted;
  const isChoice = xField.choices.length > 0;
  const log = names.one("log", ["x", "y", "both"], "");
  const logX = ["x", "both"].includes(log) && !isChoice;
  const logY = ["y", "both"].includes(log);
  const xRange = isChoice ? null : rangeIn(query.get("x_range"), logX);
  return { inputs, x, xField, isChoice, logX, logY, xRange, yRange: rangeIn(query.get("y_range"), logY) };
}

// By default all tests are chosen, or the simulations if there is no test.
function groupsOf(query, names, available) {
  if (!query.has("series") && !query.has("programme")) {
    const tests = available.filter(row => !isSimulated(row));
    return distinctIn(tests.length ? tests : available, "group");
  }
  const series = names.all("series", distinctIn(available, "series"));
  const programmes = names.all("programme", distinctIn(available, "group"));
  return distinctIn(available.filter(row => series.includes(row.series) || programmes.includes(row.group)), "group");
}

// What the address asks for, with a default for everything else.
function viewOf(query, data, rows) {
  const names = new NameReader(query);
  const familyOfModel = query.getAll("model").map(name => data.models[name]?.family).find(Boolean);
  const familyName = names.one("family", Object.keys(data.families), familyOfModel ?? rows[0].family);
  const family = data.families[familyName];
  const quantity = names.one("quantity", Object.keys(family.quantities));
  const available = rows.filter(row => row.family === familyName && row.quantity === quantity);

  const axes = axesOf(query, names, family, quantity, available);
  const allModels = distinctIn(available, "model");
  const models = query.has("model") ? names.all("model", allModels) : allModels.slice(0, 1);
  const groups = groupsOf(query, names, available);
  const openId = names.one("open", distinctIn(available, "id"), "");
  const open = available.find(row => row.id === openId);
  const colour = names.one("colour", ["model", "programme", "mode"]);
  const filter = query.get("filter") ?? "";
  const [sort, direction] = [query.get("sort"), query.get("order") === "down" ? -1 : 1];
  const ranked = names.all("ranked", allModels);
  return { sort, direction, ranked, familyName, family, quantity, available, ...axes, models, groups, open, colour, filter, unknown: names.unknown };
}

const logKey = (isX, isY) => (isX && isY ? "both" : isX ? "x" : isY ? "y" : "");
