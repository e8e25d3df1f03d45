// A number as its sign and logarithm, so that 1e-438 still sorts after 1e-500.
function magnitude(text) {
  const match = /^([-+]?\d*\.?\d+)(?:e([-+]?\d+))?$/i.exec(text);
  if (!match) return null;
  const sign = Math.sign(match[1]);
  return [sign, sign ? sign * (Math.log10(Math.abs(match[1])) + Number(match[2] ?? 0)) : 0];
}

const collator = new Intl.Collator("en", { numeric: true });

function compare(a, b) {
  const [x, y] = [magnitude(a), magnitude(b)];
  if (!x || !y) return !x - !y || collator.compare(a, b);
  const difference = x[0] - y[0] || x[1] - y[1];
  return Math.abs(difference) < 1e-12 ? 0 : difference;
}

// Either text to look for, or a comparison such as `evalue < 1e-5`.
function matcher(query, columns) {
  const [, name, operator, limit] = /^(\w+)\s*([<>]=?)\s*(\S+)$/.exec(query) ?? [];
  const column = columns.indexOf(name);
  if (column < 0 || !magnitude(limit)) {
    return (cells) => cells.some((cell) => cell.toLowerCase().includes(query.toLowerCase()));
  }
  return (cells) => {
    const side = "<=>"[Math.sign(compare(cells[column], limit)) + 1];
    return magnitude(cells[column]) && operator.includes(side);
  };
}

for (const box of document.querySelectorAll(".table")) {
  const [filter, count, more, body] = ["input", ".count", ".more", "tbody"].map((s) => box.querySelector(s));
  const headers = [...box.querySelectorAll("th")];
  const rows = [...body.rows].map((row) => ({ row, cells: [...row.cells].map((cell) => cell.textContent.trim()) }));
  let most = 15;

  const cellsOf = (name) => {
    const column = headers.findIndex((header) => header.textContent === name);
    return column < 0 ? [] : [headers[column], ...rows.map(({ row }) => row.cells[column])];
  };
  for (const name of box.dataset.motifs.split(" ")) cellsOf(name).slice(1).forEach(offerLogo);
  // The P-values to judge by stay in view while a wide table scrolls.
  box.dataset.pinned.split(" ").reverse().forEach((name, fromRight) => {
    for (const cell of cellsOf(name)) cell.classList.add("pinned", `pinned-${fromRight}`);
  });

  const show = () => {
    const matches = matcher(filter.value.trim(), headers.map((header) => header.textContent));
    let found = 0;
    for (const { row, cells } of rows) row.hidden = !matches(cells) || ++found > most;
    count.textContent = `${Math.min(found, most)} of ${found} rows`;
    more.hidden = found <= most;
  };

  headers.forEach((header, column) => header.addEventListener("click", () => {
    const direction = header.ariaSort === "ascending" ? -1 : 1;
    for (const other of headers) other.ariaSort = null;
    header.ariaSort = direction > 0 ? "ascending" : "descending";
    rows.sort((a, b) => direction * compare(a.cells[column], b.cells[column]));
    body.append(...rows.map(({ row }) => row));
    show();
  }));
  filter.addEventListener("input", show);
  more.addEventListener("click", () => { most *= 5; show(); });
  show();
}
