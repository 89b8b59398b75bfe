"use strict";
// Choosing a field lights its evidence and scrolls there, with a pane for each language.
(() => {
  const source = document.querySelector(".source");
  if (!source) return;
  const fields = [...document.querySelectorAll(".field")];
  const first = source.querySelector(".pane");
  if (["it", "en"].every((language) => first.querySelector(`[data-language="${language}"]`))) {
    const second = source.appendChild(first.cloneNode(true));
    for (const [pane, language, name] of [[first, "it", "Italian"], [second, "en", "English"]]) {
      pane.dataset.half = language;
      pane.querySelector("h2").textContent = name;
      pane.querySelector(".scroll").setAttribute("aria-label", `The notice, at its ${name} half`);
    }
  }

  function bringIntoView(pane, mark) {
    const scroll = pane.querySelector(".scroll");
    const offset = mark.getBoundingClientRect().top - scroll.getBoundingClientRect().top;
    scroll.scrollTop += offset - scroll.clientHeight / 2 + 20;
  }

  function show(path) {
    for (const field of fields) {
      const chosen = field.dataset.show === path;
      field.setAttribute("aria-pressed", chosen);
      field.tabIndex = chosen ? 0 : -1;
      if (chosen) document.dispatchEvent(new CustomEvent("field", { detail: field.dataset }));
    }
    for (const pane of source.querySelectorAll(".pane")) {
      const marks = [...pane.querySelectorAll(".mark")];
      marks.forEach((mark) => mark.classList.toggle("lit", mark.dataset.fields.split(" ").includes(path)));
      const half = pane.dataset.half;
      const own = marks.find(
        (mark) => mark.classList.contains("lit") && (!half || mark.dataset.language.replace("cover", "it") === half),
      );
      pane.classList.toggle("silent", !own);
      if (own) bringIntoView(pane, own);
    }
  }

  function showClause(selector) {
    for (const pane of source.querySelectorAll(".pane")) {
      const half = pane.dataset.half;
      const clause = pane.querySelector(half ? `${selector}[data-language="${half}"]` : selector);
      if (!clause) continue;
      pane.classList.remove("silent");
      bringIntoView(pane, clause);
    }
  }

  for (const control of document.querySelectorAll("[data-show-clause]")) {
    control.addEventListener("click", () => {
      for (const clause of source.querySelectorAll("[data-clause]")) {
        clause.classList.toggle("chosen", clause.dataset.clause === control.dataset.showClause);
      }
      showClause(".chosen");
    });
  }
  for (const control of document.querySelectorAll("[data-show]")) {
    control.addEventListener("click", () => show(control.dataset.show));
  }
  fields.forEach((field, index) => {
    field.addEventListener("keydown", (event) => {
      const next = fields[index + ({ ArrowDown: 1, ArrowUp: -1 }[event.key] ?? NaN)];
      if (!next) return;
      event.preventDefault();
      next.focus();
      show(next.dataset.show);
    });
  });
  source.addEventListener("click", (event) => {
    const paths = event.target.dataset.fields?.split(" ") ?? [];
    const field = fields.findLast((each) => paths.includes(each.dataset.show));
    if (!field) return;
    field.focus();
    show(field.dataset.show);
  });

  const opening = document.querySelector(".field.conflict") ?? fields.find((f) => f.dataset.show === "effective.last_cum_date") ?? fields[0];
  if (opening) show(opening.dataset.show);
  showClause(".matters");
})();
