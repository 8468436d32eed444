"use strict";
// Lets the user leave values out or take them back, and saves the decisions as edits.csv. Users' text is only ever set as text.
(() => {
  const SVG_NAMESPACE = "http://www.w3.org/2000/svg";
  const WIDTH = 1080;
  const MARGIN = { left: 80, right: 20, top: 10, bottom: 42 };
  const data = JSON.parse(document.getElementById("editor-data").textContent);
  const root = document.getElementById("editor");

  for (const group of data.groups) {
    for (const curve of group.curves) {
      curve.values = curve.values.map(([frequency, rho, rhoError, phase, phaseError, used, reason]) => ({
        frequency, rho, rhoError, phase, phaseError, used: used === 1, wasUsed: used === 1, reason: data.reasons[reason],
      }));
    }
  }

  let group = data.groups[0];
  let curve = group.curves[0];
  let quantity = "rho";

  function add(parent, tag, attributes = {}, text) {
    const isDrawing = tag === "svg" || parent instanceof SVGElement;
    const element = isDrawing ? document.createElementNS(SVG_NAMESPACE, tag) : document.createElement(tag);
    for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
    if (text !== undefined) element.textContent = text;
    return parent.appendChild(element);
  }

  const short = number => String(Number(number.toPrecision(4)));
  const least = numbers => numbers.reduce((a, b) => Math.min(a, b), Infinity);
  const most = numbers => numbers.reduce((a, b) => Math.max(a, b), -Infinity);
  const scale = (from, to, start, end) => value => start + (end - start) * (to === from ? 0.5 : (value - from) / (to - from));
  const plotted = (value, name) => value[name] === null ? null : name === "rho" ? Math.log10(value.rho) : value.phase;

  // An earlier edit is saved again, so that the new file replaces the old one.
  const isEdit = value => value.used !== value.wasUsed || value.reason === "edited";

  function describe(value) {
    const reason = value.used !== value.wasUsed ? "edited" : value.reason;
    const parts = [`${short(value.frequency)} Hz`];
    if (value.rho !== null) parts.push(`${short(value.rho)} Ω·m`);
    if (value.phase !== null) parts.push(`${short(value.phase)}°`);
    return `${parts.join(", ")}: ${value.used ? "used" : "left out"}${reason ? ` (${reason})` : ""}`;
  }

  function ticks(from, to, isLog) {
    const rough = (to - from) / 6 || 1;
    const unit = 10 ** Math.floor(Math.log10(rough));
    const step = isLog ? Math.ceil(rough) : unit * [1, 2, 5, 10].find(factor => factor * unit >= rough);
    const first = Math.ceil(from / step);
    return Array.from({ length: Math.floor(to / step) - first + 1 }, (_, i) => (first + i) * step);
  }

  function axisOfValues(svg, title, y, from, to, isLog, right, height) {
    for (const tick of ticks(from, to, isLog)) {
      add(svg, "line", { class: "grid", x1: MARGIN.left, x2: right, y1: y(tick), y2: y(tick) });
      add(svg, "text", { x: MARGIN.left - 6, y: y(tick) + 4, "text-anchor": "end" }, short(isLog ? 10 ** tick : tick));
    }
    const middle = (MARGIN.top + height - MARGIN.bottom) / 2;
    add(svg, "text", { transform: `translate(14 ${middle}) rotate(-90)`, "text-anchor": "middle" }, title);
  }

  const controls = add(root, "div", { class: "controls" });
  const groupChoice = add(controls, "select", { "aria-label": "Line, source and component" });
  for (const each of data.groups) {
    add(groupChoice, "option", {}, [each.line && `Line ${each.line}`, each.source, each.component].filter(Boolean).join(" · "));
  }
  const quantityChoice = add(controls, "select", { "aria-label": "Colours of the pseudosection" });
  add(quantityChoice, "option", { value: "rho" }, "Apparent resistivity");
  add(quantityChoice, "option", { value: "phase" }, "Phase");
  const stationChoice = add(controls, "select", { "aria-label": "Station" });
  const status = add(controls, "span", { id: "editor-status", role: "status" });
  const reset = add(controls, "button", { id: "editor-reset", type: "button" }, "Undo all");
  const save = add(controls, "button", { id: "editor-save", type: "button" }, "Save edits.csv");

  const SECTION_HEIGHT = 340;
  const sectionFigure = add(root, "figure");
  const section = add(sectionFigure, "svg", { id: "editor-section", viewBox: `0 0 ${WIDTH} ${SECTION_HEIGHT}` });
  const sectionCaption = add(sectionFigure, "figcaption");
  const curves = add(root, "div", { class: "figures of2" });
  const curvePlots = ["rho", "phase"].map(name => ({
    name, svg: add(add(curves, "figure"), "svg", { id: `editor-${name}`, viewBox: `0 0 ${WIDTH / 2} 300` }),
  }));
  let cells = [];

  function drawSection() {
    section.replaceChildren();
    const values = group.curves.flatMap(each => each.values);
    const logs = values.map(value => Math.log10(value.frequency));
    const half = (most(logs) - least(logs)) / most(group.curves.map(each => each.values.length)) / 2 || 0.5;
    const [low, high] = [least(logs) - half, most(logs) + half];
    const y = scale(high, low, MARGIN.top, SECTION_HEIGHT - MARGIN.bottom);
    const x = scale(0, group.curves.length, MARGIN.left, WIDTH - MARGIN.right);
    axisOfValues(section, "Frequency (Hz)", y, low, high, true, WIDTH - MARGIN.right, SECTION_HEIGHT);

    // The colours span the values that were used, so that spikes do not flatten them.
    const known = values.filter(value => value[quantity] !== null);
    const sound = known.some(value => value.wasUsed) ? known.filter(value => value.wasUsed) : known;
    const sorted = sound.map(value => plotted(value, quantity)).sort((a, b) => a - b);
    const [first, last] = [0.02, 0.98].map(share => sorted[Math.floor(share * sorted.length)]);
    const shade = quantity === "rho" ? scale(first, last, 0, data.palette.length) : scale(last, first, 0, data.palette.length);
    const colour = value => value[quantity] === null ? "#dde2e8"
      : data.palette[Math.min(Math.max(Math.floor(shade(plotted(value, quantity))), 0), data.palette.length - 1)];

    cells = [];
    const labelEvery = Math.ceil(group.curves.length / 15);
    group.curves.forEach((each, column) => {
      const at = each.values.map(value => Math.log10(value.frequency));
      each.values.forEach((value, i) => {
        const top = y(i + 1 < at.length ? (at[i] + at[i + 1]) / 2 : at[i] + half);
        const bottom = y(i > 0 ? (at[i - 1] + at[i]) / 2 : at[i] - half);
        const box = { x: x(column), y: top, width: x(column + 1) - x(column), height: bottom - top };
        const centre = { x: x(column + 0.5), y: y(at[i]) };
        const cell = add(section, "rect", { ...box, fill: colour(value), class: value.used ? "cell" : "cell out" });
        add(cell, "title", {}, `${each.station}, ${describe(value)}`);
        if (!value.used) add(section, "path", { class: "cross", d: `M${centre.x - 2.5} ${centre.y - 2.5}l5 5m0 -5l-5 5` });
        cells.push({ value, box });
      });
      if (column % labelEvery === 0) {
        add(section, "text", { x: x(column + 0.5), y: SECTION_HEIGHT - 26, "text-anchor": "middle" }, each.station.slice(0, 10));
      }
    });
    const chosen = group.curves.indexOf(curve);
    const height = SECTION_HEIGHT - MARGIN.bottom - MARGIN.top;
    add(section, "rect", { class: "chosen", x: x(chosen), y: MARGIN.top, width: x(1) - x(0), height });
    add(section, "text", { x: WIDTH / 2, y: SECTION_HEIGHT - 6, "text-anchor": "middle" }, "Station");
    const range = sorted.length === 0 ? "" : quantity === "rho"
      ? `Colours run from ${short(10 ** first)} Ω·m (yellow) to ${short(10 ** last)} Ω·m (violet). `
      : `Colours run from ${short(first)}° (violet) to ${short(last)}° (yellow). `;
    sectionCaption.textContent = `${range}Crosses are left out. A drag leaves out what it touches, or takes it back if all of it is out `
      + "or Shift is held.";
  }

  function drawCurve({ name, svg }) {
    svg.replaceChildren();
    const values = curve.values.filter(value => value[name] !== null);
    if (values.length === 0) return;
    const right = WIDTH / 2 - MARGIN.right;
    const logs = values.map(value => Math.log10(value.frequency));
    const heights = values.map(value => plotted(value, name));
    const spare = name === "rho" ? 0.5 : 10;
    const [low, high] = [least(heights) - spare, most(heights) + spare];
    const x = scale(least(logs) - 0.15, most(logs) + 0.15, MARGIN.left, right);
    const y = scale(high, low, MARGIN.top, 300 - MARGIN.bottom);
    axisOfValues(svg, name === "rho" ? "Apparent resistivity (Ω·m)" : "Phase (°)", y, low, high, name === "rho", right, 300);
    for (const tick of ticks(least(logs) - 0.15, most(logs) + 0.15, true)) {
      add(svg, "line", { class: "grid", x1: x(tick), x2: x(tick), y1: y(low), y2: y(high) });
      add(svg, "text", { x: x(tick), y: 274, "text-anchor": "middle" }, short(10 ** tick));
    }
    add(svg, "text", { x: (MARGIN.left + right) / 2, y: 294, "text-anchor": "middle" }, `Frequency (Hz) at station ${curve.station}`);
    values.forEach((value, i) => {
      const error = name === "rho" ? value.rhoError / Math.LN10 : value.phaseError;
      const [y1, y2] = [y(Math.max(heights[i] - error, low)), y(Math.min(heights[i] + error, high))];
      if (value.used) add(svg, "line", { class: "bar", x1: x(logs[i]), x2: x(logs[i]), y1, y2 });
      const mark = add(svg, "circle", { class: value.used ? "value" : "value out", cx: x(logs[i]), cy: y(heights[i]), r: 4.5 });
      add(mark, "title", {}, describe(value));
      mark.addEventListener("click", () => {
        value.used = !value.used;
        draw();
      });
    });
  }

  function edits() {
    return data.groups.flatMap(each => each.curves.flatMap(own => own.values.filter(isEdit).map(value =>
      [own.station, each.line, each.source, each.component, value.frequency, value.used])));
  }

  function draw() {
    stationChoice.replaceChildren();
    for (const each of group.curves) add(stationChoice, "option", {}, `Station ${each.station}`);
    stationChoice.selectedIndex = group.curves.indexOf(curve);
    drawSection();
    curvePlots.forEach(drawCurve);
    const count = edits().length;
    status.textContent = `${count} edit${count === 1 ? "" : "s"}`;
  }

  // As in the result tables, a name that a spreadsheet would run as a formula gets an apostrophe, which the readers take off.
  function cellOf(content) {
    if (typeof content !== "string") return content ?? "";
    const text = /^'*\s*[=+\-@]/.test(content) && Number.isNaN(Number(content)) ? `'${content}` : content;
    return `"${text.replaceAll('"', '""')}"`;
  }

  function placeOf(event) {
    return new DOMPoint(event.clientX, event.clientY).matrixTransform(section.getScreenCTM().inverse());
  }

  let drag = null;

  function boxTo(event) {
    const end = placeOf(event);
    const { x, y } = drag.start;
    return { x: Math.min(x, end.x), y: Math.min(y, end.y), width: Math.abs(end.x - x), height: Math.abs(end.y - y) };
  }

  section.addEventListener("pointerdown", event => {
    if (event.button !== 0) return;
    drag = { start: placeOf(event), outline: add(section, "rect", { class: "chosen" }) };
    section.setPointerCapture(event.pointerId);
  });
  section.addEventListener("pointermove", event => {
    if (drag) Object.entries(boxTo(event)).forEach(([name, value]) => drag.outline.setAttribute(name, value));
  });
  section.addEventListener("pointerup", event => {
    if (!drag) return;
    const box = boxTo(event);
    drag = null;
    if (box.width + box.height < 5) {
      const column = Math.floor(scale(MARGIN.left, WIDTH - MARGIN.right, 0, group.curves.length)(box.x));
      curve = group.curves[column] ?? curve;
    } else {
      const touched = cells.filter(cell => cell.box.x < box.x + box.width && box.x < cell.box.x + cell.box.width
        && cell.box.y < box.y + box.height && box.y < cell.box.y + cell.box.height);
      const takesBack = event.shiftKey || touched.every(cell => !cell.value.used);
      for (const cell of touched) cell.value.used = takesBack;
    }
    draw();
  });
  groupChoice.addEventListener("change", () => {
    group = data.groups[groupChoice.selectedIndex];
    curve = group.curves.find(each => each.station === curve.station) ?? group.curves[0];
    draw();
  });
  quantityChoice.addEventListener("change", () => {
    quantity = quantityChoice.value;
    draw();
  });
  stationChoice.addEventListener("change", () => {
    curve = group.curves[stationChoice.selectedIndex];
    draw();
  });
  reset.addEventListener("click", () => {
    for (const value of data.groups.flatMap(each => each.curves).flatMap(each => each.values)) value.used = value.wasUsed;
    draw();
  });
  save.addEventListener("click", () => {
    const rows = ["station,line,source,component,frequency,used", ...edits().map(row => row.map(cellOf).join(","))];
    const link = document.createElement("a");
    link.href = URL.createObjectURL(new Blob([`${rows.join("\r\n")}\r\n`], { type: "text/csv" }));
    link.download = "edits.csv";
    link.click();
  });
  draw();
})();
