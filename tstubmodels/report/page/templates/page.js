// Show one section at a time: the one named after the # in the address.

let explorer;
let shownSection;
const scrollPositions = new Map(); // so that Back returns to the same place in a long table

function showSection() {
  const sections = [...document.querySelectorAll("section")];
  const shown = sections.find(section => `#${section.id}` === location.hash.split("?")[0]) ?? sections[0];
  const isAnother = shownSection && shown !== shownSection;
  if (isAnother && shownSection.id !== "explorer") scrollPositions.set(shownSection, scrollY);
  shownSection = shown;
  for (const section of sections) section.hidden = section !== shown;
  for (const link of document.querySelectorAll("nav a")) link.ariaCurrent = link.hash.split("?")[0] === `#${shown.id}` ? "page" : null;
  showOpenTables();
  if (isAnother) scrollTo(0, scrollPositions.get(shown) ?? 0);
  if (shown.id === "explorer" && pageData().numbers.gamma.length) (explorer ??= new Explorer()).show();
}

addEventListener("hashchange", showSection);
addEventListener("toggle", showOpenTables, true);
addEventListener("toggle", showOpenDrawings, true);
showSection();
