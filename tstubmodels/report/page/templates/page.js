// Show one section at a time: the one named after the # in the address.

let explorer;

function showSection() {
  const sections = [...document.querySelectorAll("section")];
  const shown = sections.find(section => `#${section.id}` === location.hash.split("?")[0]) ?? sections[0];
  const wasHidden = shown.hidden;
  for (const section of sections) section.hidden = section !== shown;
  for (const link of document.querySelectorAll("nav a")) link.ariaCurrent = link.hash.split("?")[0] === `#${shown.id}` ? "page" : null;
  if (wasHidden) scrollTo(0, 0);
  showOpenTables();
  if (shown.id === "explorer" && pageData().numbers.gamma.length) (explorer ??= new Explorer()).show();
}

addEventListener("hashchange", showSection);
addEventListener("toggle", showOpenTables, true);
addEventListener("toggle", showOpenDrawings, true);
showSection();
