"use strict";
const chart = document.getElementById("front");
const { names, values, proven } = JSON.parse(chart.dataset.front);
const rows = [...document.querySelectorAll("#points tbody tr")];
const [LEFT, RIGHT, TOP, BOTTOM] = [110, 1090, 45, 370];
const ranges = names.map((_, axis) => {
  const column = values.map((point) => point[axis]);
  return [Math.min(...column), Math.max(...column)];
});
const filters = names.map(() => null); // by axis, the heights between which a line must pass
let chosen = 0;

function draw(name, attributes, text) {
  const shape = document.createElementNS(chart.namespaceURI, name);
  for (const [key, value] of Object.entries(attributes)) shape.setAttribute(key, value);
  if (text !== undefined) shape.textContent = text;
  return chart.appendChild(shape);
}

function share(axis, value) {
  const [low, high] = ranges[axis];
  return high > low ? (value - low) / (high - low) : 0.5;
}
const height = (axis, value) => BOTTOM - share(axis, value) * (BOTTOM - TOP);
const across = (fraction) => LEFT + fraction * (RIGHT - LEFT);

function ticks(axis) {
  const [low, high] = ranges[axis];
  if (low === high) return [low];
  const least = Math.max((high - low) / 8, values.every((point) => Number.isInteger(point[axis])) ? 1 : 0);
  const step = [1, 2, 5, 10].map((factor) => factor * 10 ** Math.floor(Math.log10(least))).find((size) => size >= least);
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, index) => (first + index) * step);
}
const short = (value) => String(Number(value.toFixed(4)));

function scatter() {
  for (const value of ticks(0)) {
    const x = across(share(0, value));
    draw("line", { class: "grid", x1: x, x2: x, y1: TOP, y2: BOTTOM });
    draw("text", { class: "tick", x, y: BOTTOM + 22 }, short(value));
  }
  for (const value of ticks(1)) {
    const y = height(1, value);
    draw("line", { class: "grid", x1: LEFT, x2: RIGHT, y1: y, y2: y });
    draw("text", { class: "name", x: LEFT - 14, y }, short(value));
  }
  draw("text", { class: "title", x: across(0.5), y: BOTTOM + 44 }, names[0]);
  draw("text", { class: "title", x: LEFT, y: TOP - 22 }, names[1]);
  return values.map(([x, y], point) =>
    draw("circle", { class: proven[point] ? "point" : "point open", cx: across(share(0, x)), cy: height(1, y), r: 7 }),
  );
}

function parallel() {
  const place = (axis) => across(axis / (names.length - 1));
  const lines = values.map((point) =>
    draw("polyline", { class: "line", points: point.map((value, axis) => [place(axis), height(axis, value)]).join(" ") }),
  );
  names.forEach((name, axis) => {
    const x = place(axis);
    draw("line", { class: "axis", x1: x, x2: x, y1: TOP, y2: BOTTOM });
    draw("text", { class: "title", x, y: TOP - 22 }, name);
    for (const value of ticks(axis)) draw("text", { class: "name halo", x: x - 12, y: height(axis, value) }, short(value));
    const brush = draw("rect", { class: "brush", x: x - 9, width: 18, y: TOP, height: 0 });
    brushable(draw("rect", { class: "grip", x: x - 16, width: 32, y: TOP - 12, height: BOTTOM - TOP + 24 }), brush, axis);
  });
  return lines;
}

function brushable(grip, brush, axis) {
  const heightOf = (event) => new DOMPoint(event.clientX, event.clientY).matrixTransform(chart.getScreenCTM().inverse()).y;
  let from = null;
  const move = (event) => {
    if (from === null) return;
    const [top, bottom] = [from, heightOf(event)].sort((a, b) => a - b);
    filters[axis] = bottom - top > 2 ? [top, bottom] : null;
    brush.setAttribute("y", top);
    brush.setAttribute("height", filters[axis] ? bottom - top : 0);
    refresh();
  };
  grip.addEventListener("pointerdown", (event) => {
    from = heightOf(event);
    grip.setPointerCapture(event.pointerId);
    move(event);
  });
  grip.addEventListener("pointermove", move);
  grip.addEventListener("pointerup", () => (from = null));
}

function refresh() {
  const passes = (value, axis) => !filters[axis] || (filters[axis][0] <= height(axis, value) && height(axis, value) <= filters[axis][1]);
  values.forEach((point, index) => {
    rows[index].hidden = !point.every(passes);
    marks[index].classList.toggle("out", rows[index].hidden);
    for (const element of [marks[index], rows[index]]) element.classList.toggle("chosen", index === chosen);
  });
  document.getElementById("shown").textContent = `${rows.filter((row) => !row.hidden).length} of ${rows.length} shown.`;
}

async function choose(index) {
  chosen = index;
  refresh();
  const bytes = Uint8Array.from(atob(rows[index].dataset.plan), (character) => character.charCodeAt(0));
  const markup = await new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).text();
  if (chosen === index) document.getElementById("plan").innerHTML = `<h2>Point ${index}</h2>${markup}`;
}

const marks = names.length === 2 ? scatter() : parallel();
rows.forEach((row, index) => {
  for (const element of [row, marks[index]]) element.addEventListener("click", () => choose(index));
  row.addEventListener("keydown", (event) => event.key === "Enter" && choose(index));
});
choose(0);
