// Show one section at a time: the one named after the # in the address.

let explorer;
let shownSection;
const folds = [...document.querySelectorAll("details")];

// So that Back and a reload return to the same place in a long section.
const rememberPlace = () => shownSection && shownSection.id !== "explorer" && memory.set(`place ${shownSection.id}`, scrollY);

function showSection() {
  const sections = [...document.querySelectorAll("section")];
  const shown = sections.find(section => `#${section.id}` === location.hash.split("?")[0]) ?? sections[0];
  const isAnother = shown !== shownSection;
  if (isAnother) rememberPlace();
  shownSection = shown;
  for (const section of sections) section.hidden = section !== shown;
  for (const link of document.querySelectorAll("nav a")) link.ariaCurrent = link.hash.split("?")[0] === `#${shown.id}` ? "page" : null;
  showOpenTables();
  showOpenDrawings();
  if (isAnother) scrollTo(0, memory.get(`place ${shown.id}`) ?? 0);
  if (shown.id === "explorer" && pageData().numbers.gamma.length) (explorer ??= new Explorer()).show();
}

// The figures are files beside the page, so they are missing if the page was sent alone.
function explainMissing({ target }) {
  if (!(target instanceof HTMLImageElement)) return;
  const text = `This figure is the file ${target.getAttribute("src")}, which is not beside this page. To see it, you need the whole folder "results".`;
  target.replaceWith(element("p", { className: "warnings" }, text));
}

history.scrollRestoration = "manual";
for (const index of memory.get("folds") ?? []) if (folds[index]) folds[index].open = true;
addEventListener("toggle", () => memory.set("folds", [...folds.keys()].filter(index => folds[index].open)), true);
addEventListener("pagehide", rememberPlace);
addEventListener("error", explainMissing, true);
addEventListener("hashchange", showSection);
addEventListener("toggle", showOpenTables, true);
addEventListener("toggle", showOpenDrawings, true);
showSection();
