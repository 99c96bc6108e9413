// Paper is narrower than most screens, and it does not scroll.

// A table that is too wide becomes several, each with the columns that name a row and as many others as fit.
function splitToFit(scroller) {
  const table = scroller.firstElementChild;
  const widths = [...table.rows[0].cells].map((cell) => cell.getBoundingClientRect().width);
  if (table.offsetWidth <= scroller.clientWidth + 1) return;
  const sum = (columns) => columns.reduce((all, column) => all + widths[column], 0);
  const words = [...table.rows[0].querySelectorAll(".words")].map((cell) => cell.cellIndex);
  const names = words.length > 0 && sum(words) < scroller.clientWidth / 2 ? words : [0];
  const groups = [];
  let room = 0;
  for (let column = names.length; column < widths.length; column++) {
    if (widths[column] > room) {
      groups.push([...names]);
      room = scroller.clientWidth - sum(names);
    }
    groups.at(-1).push(column);
    room -= widths[column];
  }
  for (const columns of groups) {
    const part = scroller.appendChild(table.cloneNode(true));
    part.className = "part";
    for (const row of part.rows) row.replaceChildren(...columns.map((column) => row.cells[column]));
  }
  table.hidden = true;
}

function layOutForPaper(isPrinting) {
  document.body.classList.toggle("printing", isPrinting);
  for (const part of document.querySelectorAll("table.part")) part.remove();
  for (const scroller of document.querySelectorAll(".scroller")) {
    scroller.firstElementChild.hidden = false;
    if (isPrinting) splitToFit(scroller);
  }
  // Printing does not wait for the painter.
  for (const chart of painter.charts) chart.draw();
}

addEventListener("beforeprint", () => layOutForPaper(true));
addEventListener("afterprint", () => layOutForPaper(false));
