// Tables that sort and filter. Names reach the page as text only, never as markup.

const byId = id => document.getElementById(id);

function element(tag, properties = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

function save(name, text) {
  const href = URL.createObjectURL(new Blob([text], { type: "text/plain;charset=utf-8" }));
  element("a", { href, download: name }).click();
}

function csvCell(value) {
  let text = String(value ?? "");
  if (/^\s*[=+@-]/.test(text) && Number.isNaN(Number(text))) text = `'${text}`; // a spreadsheet would otherwise run it as a formula
  return /[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

const asCsv = rows => rows.map(row => row.map(csvCell).join(",") + "\n").join("");
const collator = new Intl.Collator("en", { numeric: true });
const distinct = values => [...new Set(values)];

function grouped(rows, keyOf) {
  const groups = new Map();
  for (const row of rows) {
    const key = keyOf(row);
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key).push(row);
  }
  return groups;
}

// A cell of a column of numbers may have more text, as "23 (6†)" has. A printed value may have a decimal comma.
function numberIn(text, isNumericColumn) {
  const plain = String(text).replace(/^≥ ?/, "").replace(",", ".");
  return isNumericColumn || /^[-+]?[\d.]+(e[-+]?\d+)?$/i.test(plain) ? parseFloat(plain) : NaN;
}

// Numbers come before text in both directions.
function compareCells(a, b, isNumericColumn, direction) {
  const [x, y] = [numberIn(a, isNumericColumn), numberIn(b, isNumericColumn)];
  if (Number.isNaN(x) !== Number.isNaN(y)) return Number.isNaN(x) - Number.isNaN(y);
  return direction * (Number.isNaN(x) ? collator.compare(a, b) : x - y);
}

// `term` is tested against a row's cells, joined by tabs.
function patternOf(term) {
  const literal = text => text.replace(/[.*+?^${}()|[\]\\]/g, "\\$&");
  const numberCell = number => `(^|\t)${number}(?!\\S)`;
  if (/^\d\d?$/.test(term)) return new RegExp(numberCell(term)); // so "1" does not find EN 1993-1-8
  // A whole number is not found inside a longer one.
  const before = /^\d/.test(term) ? "(?<![\\d.])" : "";
  const after = /^\d.*\d$| \d+$/.test(term) && !/\.\d+$/.test(term) ? "(?!\\.?\\d)" : "";
  const [, word, number] = term.match(/^(.+) (\d+)$/) ?? [];
  // The number may be in a later cell, as in "Salerno 4", or later in the same cell, as in "Tong Test 1".
  const apart = word ? `|(^|\t)${literal(word)}(?=\t).*${numberCell(number)}|${literal(word)}(?! \\d)[^\t]* ${number}(?![\\w.])` : "";
  return new RegExp(before + literal(term) + after + apart, "i");
}

// A row must match every word. A small number or a single letter belongs to the word before it, as in "method 1".
function filterPatterns(text) {
  const terms = text.replace(/\s+/g, " ").match(/[^ ,]+( (\d\d?|[a-z])(?![^ ,]))*/gi) ?? [];
  return terms.map(patternOf);
}

const MOST_DRAWN = 500;

// What the reader has chosen outside the explorer. It lasts as long as the browser's tab, so it outlives a reload.
const memory = {
  get: key => JSON.parse(storage()?.getItem(`${location.pathname} ${key}`) ?? null),
  set: (key, value) => storage()?.setItem(`${location.pathname} ${key}`, JSON.stringify(value)),
};

function storage() {
  try {
    return sessionStorage;
  } catch {
    return null; // a browser that blocks all cookies
  }
}

// The filter and the order stay when `show` replaces the rows.
class DataTable {
  constructor(box, { name, plain = false, onFilter = () => this.draw(), onSort = () => this.draw() } = {}) {
    this.onSort = onSort;
    const placeholder = "Filter, as in: method 1, Salerno";
    this.filter = element("input", { type: "search", placeholder, ariaLabel: "Filter the rows", oninput: onFilter });
    this.count = element("span");
    this.head = element("tr");
    this.body = element("tbody");
    const saver = element("button", { type: "button", onclick: () => save(`${name}.csv`, asCsv(this.file())) }, "Save CSV");
    const table = element("table", {}, element("thead", {}, this.head), this.body);
    box.className = "table";
    box.replaceChildren(...(plain ? [] : [this.filter, saver, this.count]), element("div", { className: "scroll" }, table));
  }

  // `link` has a `column`, and gives the `address` of a row. `csv` turns the indices of rows into the rows of a file.
  // The first `sections` columns are shown as headings between the rows, and rows are sorted within their section.
  // `exact` has the unrounded values of some columns, by their number. The filter also finds each row's `names`.
  show({ headings, right, rows, link, csv, sections = 0, exact = {}, names = [] }) {
    const texts = rows.map((row, index) => [...row, names[index] ?? ""].join("\t"));
    Object.assign(this, { headings, right, rows, link, csv, sections, exact, texts });
    const head = (heading, column) =>
      element("th", { className: right[column] ? "n" : "", onclick: () => this.sort(heading) }, element("button", { type: "button" }, heading));
    this.head.replaceChildren(...headings.map(head).slice(sections));
    this.draw();
  }

  sort(heading) {
    this.direction = this.sortedBy === heading ? -this.direction : 1;
    this.sortedBy = heading;
    this.onSort();
  }

  // The indices of the rows that pass the filter, in their original order.
  passing() {
    const patterns = filterPatterns(this.filter.value);
    return [...this.texts.keys()].filter(index => patterns.every(pattern => pattern.test(this.texts[index])));
  }

  bySection(indices) {
    return [...grouped(indices, index => this.rows[index].slice(0, this.sections).join(" · "))];
  }

  inOrder() {
    const column = this.headings.indexOf(this.sortedBy);
    const cell = index => this.exact[column]?.[index] ?? this.rows[index][column];
    const compare = (a, b) => compareCells(cell(a), cell(b), this.right[column], this.direction);
    return this.bySection(this.passing()).flatMap(([, indices]) => (column < 0 ? indices : indices.sort(compare)));
  }

  file() {
    return this.csv ? this.csv(this.inOrder()) : [this.headings, ...this.inOrder().map(index => this.rows[index])];
  }

  line(index) {
    const link = this.link && element("a", { href: this.link.address(index) }, this.rows[index][this.link.column]);
    const cell = (text, column) => {
      const className = this.right[column] ? "n" : text.length > 60 ? "long" : text.length > 17 ? "wraps" : "";
      return element("td", { className }, column === this.link?.column ? link : text);
    };
    return element("tr", { onclick: link && (event => event.target === link || link.click()) }, ...this.rows[index].map(cell).slice(this.sections));
  }

  draw() {
    const indices = this.inOrder();
    const order = this.direction > 0 ? "ascending" : "descending";
    for (const head of this.head.children) head.ariaSort = head.textContent === this.sortedBy ? order : null;
    const heading = title => element("tr", {}, element("th", { colSpan: this.head.children.length, scope: "rowgroup" }, title));
    const section = ([title, own]) => [...(title ? [heading(title)] : []), ...own.map(index => this.line(index))];
    this.body.replaceChildren(...this.bySection(indices.slice(0, MOST_DRAWN)).flatMap(section));
    const cut = indices.length > MOST_DRAWN ? `. The first ${MOST_DRAWN} are shown; use the filter to find the others` : "";
    this.count.textContent = `${indices.length} of ${this.rows.length} rows${cut}`;
  }
}

const showPlainTable = (box, contents) => new DataTable(box, { plain: true }).show(contents);

// A table is built when it first comes into view, so that the page of a large study opens quickly.
function showOpenTables() {
  for (const data of document.querySelectorAll("section:not([hidden]) .table > script")) {
    if (data.closest("details:not([open])")) continue;
    const name = data.parentNode.dataset.name.replace("/", "-");
    const key = `table ${[...document.querySelectorAll("[data-name]")].indexOf(data.parentNode)} ${name}`;
    const onChange = () => {
      memory.set(key, [table.filter.value, table.sortedBy, table.direction]);
      table.draw();
    };
    const table = new DataTable(data.parentNode, { name, onFilter: onChange, onSort: onChange });
    [table.filter.value, table.sortedBy, table.direction] = memory.get(key) ?? [""];
    table.show(JSON.parse(data.textContent));
  }
}
