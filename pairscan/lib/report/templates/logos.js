"use strict";

// Thousands of logos would make the page too large, so each is drawn when it is asked for.
const dialog = document.querySelector("dialog");
const logos = new Map(dialog ? JSON.parse(dialog.dataset.logos) : []);
const BASES = [..."ACGT"], COLOURS = ["#00875a", "#0b62a4", "#e69f00", "#c8401a"];
const STEP = 26, LEFT = 40, BIT = 55, CELL = 13;

function add(parent, tag, attributes, text = "") {
  const element = document.createElementNS(parent.namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.textContent = text;
  return parent.appendChild(element);
}

function canvas(parent, positions, height, caption) {
  const holder = add(parent, "div", { class: "scroll" });
  holder.innerHTML = `<svg width="${LEFT + STEP * positions + 5}" height="${height}" font-size="11"></svg>`;
  add(parent, "p", { class: "quiet" }, caption);
  return holder.firstChild;
}

const sum = (values) => values.reduce((a, b) => a + b, 0);
const firstBases = (pairs) => BASES.map((_, a) => sum(pairs.slice(4 * a, 4 * a + 4)));
const secondBases = (pairs) => BASES.map((_, b) => sum(pairs.filter((_, at) => at % 4 === b)));

function drawLetters(parent, positions) {
  const floor = 2 * BIT + 10;
  const svg = canvas(parent, positions.length, floor + 18, "A taller letter is a more constant base.");
  for (const bits of [0, 1, 2]) add(svg, "text", { x: 0, y: floor - bits * BIT + 4 }, `${bits} bit${bits === 1 ? "" : "s"}`);
  positions.forEach((shares, at) => {
    const bits = 2 + sum(shares.map((share) => share && share * Math.log2(share)));
    const x = LEFT + STEP * (at + 0.5);
    let y = floor;
    for (const base of [0, 1, 2, 3].sort((a, b) => shares[a] - shares[b])) {
      const height = shares[base] * bits * BIT;
      const transform = `translate(${x} ${y}) scale(0.32 ${height / 73})`; // a capital is 73 high
      if (height > 1) add(svg, "text", { transform, fill: COLOURS[base], class: "letter" }, BASES[base]);
      y -= height;
    }
    add(svg, "text", { x, y: floor + 14, "text-anchor": "middle" }, at + 1);
  });
}

function drawPairs(parent, links) {
  const caption = "What the dinucleotides add. A red pair of neighbours is more common than the letters imply, and a blue one rarer. Full colour is 10% of sites.";
  const svg = canvas(parent, links.length + 1, 16 * CELL + 2, caption);
  links.forEach((pairs, at) => {
    const [first, second] = [firstBases(pairs), secondBases(pairs)];
    pairs.forEach((share, pair) => {
      const name = BASES[pair >> 2] + BASES[pair & 3], excess = share - first[pair >> 2] * second[pair & 3];
      if (!at) add(svg, "text", { x: 24, y: CELL * pair + 11 }, name);
      const place = { x: LEFT + STEP * (at + 0.5), y: CELL * pair, width: STEP - 1, height: CELL - 1 };
      const cell = add(svg, "rect", { ...place, fill: COLOURS[excess > 0 ? 3 : 1], opacity: 0.03 + 10 * Math.abs(excess) });
      add(cell, "title", {}, `${name} at ${at + 1}: ${(100 * excess).toFixed(1)}% of sites`);
    });
  });
}

function showLogo(motif) {
  const [name, kind, digits] = logos.get(motif), body = dialog.querySelector("div");
  const rows = digits.match(kind === "pwm" ? /.{8}/g : /.{32}/g).map((text) => {
    const counts = text.match(/../g).map((own) => parseInt(own, 16));
    return counts.map((count) => count / sum(counts));
  });
  dialog.querySelector("h3").textContent = name === motif ? name : `${name} (${motif})`;
  body.replaceChildren();
  drawLetters(body, kind === "pwm" ? rows : [...rows.map(firstBases), secondBases(rows.at(-1))]);
  if (kind !== "pwm") drawPairs(body, rows);
  dialog.showModal();
}

function offerLogo(element) {
  const motif = element.textContent.trim();
  if (!logos.has(motif)) return;
  element.replaceChildren();
  add(element, "button", { class: "logo", title: "Show its logo" }, motif).onclick = () => showLogo(motif);
}

document.querySelectorAll(".motif").forEach(offerLogo);
