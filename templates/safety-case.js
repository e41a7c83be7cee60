// Filtering and sorting for long tables. Every page reads in full without it. The table carries the filter's words.
(function () {
  "use strict";

  function addFilter(table, rows) {
    const bar = document.createElement("p");
    const label = bar.appendChild(document.createElement("label"));
    const count = bar.appendChild(document.createElement("span"));
    label.append(table.dataset.filter);
    const input = label.appendChild(document.createElement("input"));
    bar.className = "sc-filter";
    input.type = "search";
    count.setAttribute("role", "status");
    input.addEventListener("input", function () {
      const words = input.value.toLowerCase().split(/\s+/);
      for (const row of rows) {
        const text = row.textContent.toLowerCase();
        row.hidden = !words.every((word) => text.includes(word));
      }
      const shown = rows.filter((row) => !row.hidden).length;
      count.textContent = table.dataset.count.replace("{shown}", shown).replace("{all}", rows.length);
    });
    table.parentNode.before(bar);
  }

  function addSorting(table, rows) {
    const headings = Array.from(table.tHead.rows[0].cells);
    headings.forEach(function (heading, column) {
      const button = document.createElement("button");
      button.append(...heading.childNodes);
      heading.append(button);
      button.addEventListener("click", function () {
        const direction = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
        headings.forEach((other) => other.removeAttribute("aria-sort"));
        heading.setAttribute("aria-sort", direction > 0 ? "ascending" : "descending");
        const text = (row) => row.cells[column].textContent.trim();
        rows.sort((a, b) => direction * text(a).localeCompare(text(b), undefined, { numeric: true }));
        table.tBodies[0].append(...rows);
      });
    });
  }

  function enhance() {
    for (const table of document.querySelectorAll("table.sc-sortable:not([data-enhanced])")) {
      const rows = Array.from(table.tBodies[0].rows);
      table.dataset.enhanced = "yes";
      if (table.dataset.filter) addFilter(table, rows);
      addSorting(table, rows);
    }
  }

  // Material's instant navigation swaps pages without loading this script again.
  if (window.document$) window.document$.subscribe(enhance);
  else enhance();
})();
