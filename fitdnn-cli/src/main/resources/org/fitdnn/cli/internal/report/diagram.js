// What the pages to build from share.
const MOST_DRAWN = 6;
const digits = (value, count = 4) => tick(Number(value.toPrecision(count)));
function withPrefix(value, unit, count = 4) {
  const power = value === 0 ? 0 : Math.max(-5, Math.min(4, Math.floor(Math.log10(Math.abs(value)) / 3 + 1e-9)));
  return `${Number((value / 1000 ** power).toPrecision(count))} ${["f", "p", "n", "µ", "m", "", "k", "M", "G", "T"][power + 5]}${unit}`;
}
const counted = (count, noun, plural = noun + "s") => `${count.toLocaleString("en")} ${count === 1 ? noun : plural}`;
const fewEnough = loops => (loops.length > MOST_DRAWN ? [...loops.slice(0, MOST_DRAWN - 2), null, loops.at(-1)] : loops);
const expectedKeys = expected => Object.keys(expected.ideal).filter(key => key !== "testMse" || !("testNmse" in expected));
const scoreFigure = (key, value) => (isAccuracy(key) ? shown(key, value) : digits(value, 3));

function addExpected(box, expected) {
  const spread = key => (expected.devices > 1 ? " ± " + scoreFigure(key, expected.spread[key]) : "");
  expectedKeys(expected).forEach(key => add(box, "p", `${words(key)} ${scoreFigure(key, expected[key])}${spread(key)}`, "score"));
}

// The signal path around one neuron, drawn as SVG. Each loop is { title, length, channel, elsewhere }, or null for a gap.
function drawBench(parent, { neuron, suffix, amplifier, readout, loops, device = suffix || "neuron", source = `J${suffix ? ", b of " + suffix : " + b"}`,
  into: entering = "a(t)", from: leaving = "x(t)", detector = "detector, read-out" }) {
  const ROW = 54, TOP = 170, LINE = 70, BACK = 190, SPLIT = 800;
  const node = (into, tag, attributes, text = "") => {
    const element = into.appendChild(document.createElementNS("http://www.w3.org/2000/svg", tag));
    Object.entries(attributes).forEach(([name, value]) => element.setAttribute(name, value));
    element.textContent = text;
    return element;
  };
  const height = loops.length ? TOP + ROW * loops.length - 20 : 125;
  const svg = node(add(parent, "div", "", "scroll"), "svg", { viewBox: `0 0 1040 ${height}`, role: "img", "aria-label": "The bench", style: "min-width: 760px; font-size: 14px" });
  const head = node(svg, "marker", { id: "head", viewBox: "0 0 8 8", refX: 8, refY: 4, markerWidth: 6, markerHeight: 6, orient: "auto" });
  node(head, "path", { d: "M0 0L8 4L0 8z", fill: "#4d576a" });
  const wire = (path, arrow = true) => node(svg, "path", { d: path, fill: "none", stroke: "#4d576a", "stroke-width": 1.5, ...(arrow && { "marker-end": "url(#head)" }) });
  const label = (x, y, text, more = {}) => node(svg, "text", { x, y, "text-anchor": "middle", fill: "#1d2330", ...more }, text);
  const box = (x, y, width, colour, title, note, tall = 48) => {
    node(svg, "rect", { x, y: y - tall / 2, width, height: tall, rx: 6, fill: "#fff", stroke: colour, "stroke-width": 2 });
    label(x + width / 2, note ? y - 3 : y + 5, title, { "font-weight": 600 });
    if (note) label(x + width / 2, y + 14, note, { "font-size": 12 });
  };
  const [generated, optical, digital] = COLOURS;

  box(10, LINE, 120, generated, "generator", source);
  wire(`M130 ${LINE}H${BACK - 16}`);
  node(svg, "circle", { cx: BACK, cy: LINE, r: 16, fill: "#fff", stroke: "#4d576a", "stroke-width": 2 });
  label(BACK, LINE + 6, "+", { "font-size": 20 });
  wire(`M${BACK + 16} ${LINE}H280`);
  label(243, LINE - 9, entering);
  box(280, LINE, 170, optical, device, neuron);
  label(478, LINE - 9, leaving);
  wire(`M510 ${LINE}V22H945V${LINE - 24}`);
  box(860, LINE, 170, digital, detector, readout);
  wire(`M450 ${LINE}H${!loops.length ? 510 : amplifier ? 560 : 700}`, loops.length > 0 && !!amplifier);
  if (!loops.length) return;
  if (amplifier) box(560, LINE, 140, optical, "amplifier", amplifier);
  wire(`M700 ${LINE}H${SPLIT - 45}`);
  box(SPLIT - 45, LINE, 90, optical, "splitter");
  wire(`M${SPLIT} ${LINE + 24}V${TOP + ROW * (loops.length - 1)}`, false);
  loops.forEach((loop, i) => {
    const y = TOP + ROW * i;
    if (!loop) return label(500, y + 6, "⋮", { "font-size": 22 });
    wire(`M${SPLIT} ${y}H450`);
    [0, 8, 16].forEach(shift => node(svg, "circle", { cx: 500 + shift, cy: y - 13, r: 13, fill: "none", stroke: optical, "stroke-width": 1.5 }));
    label(545, y - 8, `${loop.title}: ${loop.length}`, { "text-anchor": "start" });
    box(300, y, 150, generated, "modulator " + loop.channel, "", 34);
    if (loop.elsewhere) {
      wire(`M300 ${y}H285`);
      label(281, y + 4, loop.elsewhere, { "text-anchor": "end", "font-size": 12 });
    } else {
      wire(`M300 ${y}H${BACK}V${LINE + 16}`);
    }
  });
}
