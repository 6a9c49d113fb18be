// What all pages share. Data reaches the page as text nodes and chart options, never as markup.
const data = JSON.parse(document.getElementById("data").textContent);
const main = document.querySelector("main");
const COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#555555"];

function add(parent, tag, text = "", className = "") {
  const element = parent.appendChild(document.createElement(tag));
  element.textContent = text;
  if (className) element.className = className;
  return element;
}

function section(title, note = "") {
  const box = add(main, "section");
  add(box, "h2", title);
  if (note) add(box, "p", note);
  return box;
}

function table(parent, header, rows) {
  const element = add(add(parent, "div", "", "scroll"), "table");
  const top = add(element, "tr");
  header.forEach(name => add(top, "th", name));
  for (const row of rows) {
    const line = add(element, "tr");
    row.forEach(cell => add(line, "td", String(cell ?? "")));
  }
}

function folded(title) {
  const details = add(add(main, "section"), "details");
  add(details, "summary", title);
  return details;
}

const isAccuracy = key => key.endsWith("Accuracy");
const words = key => key.replace(/([A-Z])/g, " $1").trim().toLowerCase().replace(/n?mse/, name => name.toUpperCase());
const inUnits = (key, value) => (isAccuracy(key) ? 100 * value : value);
const unitName = key => words(key) + (isAccuracy(key) ? " (%)" : "");
const short = value => (typeof value === "number" ? String(Number(value.toPrecision(5))) : String(value));
const shown = (key, value) => (isAccuracy(key) ? (100 * value).toFixed(2) + " %" : short(value));

function axis(name, more = {}) {
  return { type: "value", name, nameLocation: "middle", nameGap: 28, scale: true, splitLine: { lineStyle: { color: "#edf0f4" } }, ...more };
}

// An axis keeps its name at a fixed distance, where long ticks would run into it. This one's name stands at the chart's edge.
const upright = (name, more = {}) => ({
  grid: { left: 34, right: 18, top: 44, bottom: 26, containLabel: true },
  graphic: { type: "text", left: 8, top: "middle", rotation: Math.PI / 2, silent: true, style: { text: name, fill: "#6e7079" } },
  yAxis: axis("", more),
});

function download(name, type, text) {
  const href = URL.createObjectURL(new Blob([text], { type }));
  Object.assign(document.createElement("a"), { href, download: name.replace(/[^\w.=-]+/g, "-") }).click();
}

function chart(parent, name, height, option = {}) {
  const box = add(parent, "div", "", "chart");
  box.dataset.name = name;
  const canvas = add(box, "div");
  canvas.style.height = height + "px";
  const instance = echarts.init(canvas, null, { renderer: "svg" });
  instance.setOption({
    animation: false,
    backgroundColor: "#fff",
    color: COLOURS,
    grid: { left: 66, right: 18, top: 44, bottom: 46 },
    ...option,
    tooltip: { renderMode: "richText", confine: true, valueFormatter: short, ...option.tooltip },
  });
  new ResizeObserver(() => instance.resize()).observe(canvas);
  add(box, "button", "Save as SVG").onclick = () =>
    download(name + ".svg", "image/svg+xml", new XMLSerializer().serializeToString(canvas.querySelector("svg")));
  return instance;
}

// A PNG address for a picture whose colour(x, y) is [red, green, blue].
function bitmap(width, height, colour) {
  const canvas = Object.assign(document.createElement("canvas"), { width, height });
  const pixels = new ImageData(width, height);
  for (let i = 0; i < width * height; i++) {
    pixels.data.set([...colour(i % width, Math.floor(i / width)), 255], 4 * i);
  }
  canvas.getContext("2d").putImageData(pixels, 0, 0);
  return canvas.toDataURL();
}
