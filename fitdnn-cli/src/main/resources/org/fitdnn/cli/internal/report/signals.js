// The neuron at work: its time signals, and the weight matrices that the loops make.
function choice(controls, label, id, onChange) {
  const select = add(add(controls, "label", label), "select");
  select.id = id;
  select.onchange = onChange;
  return select;
}

function fill(select, labels, index) {
  select.replaceChildren();
  labels.forEach(label => add(select, "option", label));
  select.selectedIndex = Math.max(0, Math.min(labels.length - 1, index));
}

const loopName = ({ delay, from, to }, neurons) => `delay ${delay}` + (neurons > 1 ? `, neuron ${from + 1} → ${to + 1}` : "");

// The axis counts in slots, and is labelled in the model's time, or in seconds where the neuron fixes them.
function signalPanels({ period, periods, carry, layers, theta, timeUnit }) {
  const names = ["x(t)", "a(t)", "J(t), b(t)", "M(t)"];
  const edges = carry ? Array.from({ length: periods - 1 }, (_, p) => (p + 1) * period) : layers.slice(1).map(layer => layer.start);
  const markLine = { silent: true, symbol: "none", precision: 9, label: { show: false }, lineStyle: { color: "#1d2330" }, data: edges.map(xAxis => ({ xAxis })) };
  const line = (name, panel, more) => ({ id: name, name, type: "line", symbol: "none", lineStyle: { width: 1.2 }, xAxisIndex: panel, yAxisIndex: panel, markLine, ...more });
  const formatter = slots => tick(Number((slots * theta * (timeUnit || 1)).toPrecision(4)));
  return {
    legend: { top: 0 },
    tooltip: { trigger: "axis" },
    axisPointer: { link: [{ xAxisIndex: "all" }] },
    grid: names.map((_, i) => ({ left: 56, right: 28, top: 34 + 116 * i, height: 98 })),
    xAxis: names.map((_, i) => axis(i < 3 ? "" : timeUnit ? "time t (s)" : "time t", {
      gridIndex: i, min: 0, max: period * periods, axisLine: { onZero: false }, axisLabel: { show: i === 3, formatter, hideOverlap: true },
      axisPointer: { label: { formatter: at => formatter(at.value) } },
    })),
    yAxis: names.map((name, i) => axis(name, { gridIndex: i, nameGap: 38, splitNumber: 2 })),
    dataZoom: [
      { type: "slider", xAxisIndex: [0, 1, 2, 3], filterMode: "none", bottom: 10, height: 22, showDetail: false },
      { type: "inside", xAxisIndex: [0, 1, 2, 3], filterMode: "none", zoomOnMouseWheel: "shift", preventDefaultMouseMove: false },
    ],
    series: [line("x", 0), line("a", 1), line("J", 2, { step: "end" }), line("b", 2, { step: "end" }), line("M", 3, { step: "end" })],
  };
}

// The links into a layer. Nodes are counted through the layers, and within each one neuron after another.
function linksInto({ layers, neurons }, stage, layer) {
  const layerOf = slot => layers.findIndex(each => slot < each.end);
  const node = (neuron, slot, { start, end } = layers[layerOf(slot)]) => neurons * start + neuron * (end - start) + slot - start;
  const { start, end } = layers[layer];
  const links = stage.loops.flatMap(({ delay, from, to, values }) => values.slice(start, end)
    .map((weight, i) => ({ weight, slot: start + i, source: Math.round(start + i - delay) }))
    .filter(({ weight, source }) => weight && source >= 0)
    .map(({ weight, slot, source }) => ({ weight, row: node(to, slot) - neurons * start, column: node(from, source), layer: layerOf(source) })));
  const [first, last] = [Math.min, Math.max].map(pick => links.reduce((found, link) => pick(found, link.layer), Math.max(0, layer - 1)));
  return { links, first, last, offset: neurons * layers[first].start, columns: neurons * (layers[last].end - layers[first].start), rows: neurons * (end - start) };
}

// Row n, column j is the weight from node j to node n. Each loop fills one diagonal.
function weightBitmap({ links, offset, columns, rows }) {
  const [width, height] = [columns, rows].map(count => Math.min(count, 400));
  const cells = new Float32Array(width * height);
  links.forEach(({ weight, row, column }) => (cells[Math.floor((row * height) / rows) * width + Math.floor(((column - offset) * width) / columns)] = weight));
  const peak = cells.reduce((most, w) => Math.max(most, Math.abs(w)), 0);
  const [across, down] = [width, height].map(count => Math.ceil(600 / count));
  const image = bitmap(width * across, height * down, (x, y) => {
    const w = cells[Math.floor(y / down) * width + Math.floor(x / across)] / (peak || 1);
    return (w > 0 ? [213, 60, 0] : [0, 90, 178]).map(full => 255 + (full - 255) * Math.abs(w) ** 0.7);
  });
  return { image, peak };
}

function weightOption(signals, stage, layer) {
  const into = linksInto(signals, stage, layer);
  const { image, peak } = weightBitmap(into);
  const range = max => ({ min: 0, max, splitLine: { show: false }, axisLine: { onZero: false } });
  const renderItem = ({ coordSys: { x, y, width, height } }) => ({ type: "image", style: { image, x, y, width, height } });
  return {
    title: { text: `orange positive, blue negative, up to ${peak.toFixed(2)}`, left: "center", textStyle: { fontSize: 12, fontWeight: "normal" } },
    xAxis: axis(into.first === into.last ? `node of layer ${into.first + 1}` : `node of layers ${into.first + 1} to ${into.last + 1}`, range(into.columns)),
    yAxis: axis(`node of layer ${layer + 1}`, { ...range(into.rows), inverse: true, nameGap: 38 }),
    series: [{ type: "custom", silent: true, renderItem, data: [[0, 0]] }],
  };
}

// The Gauss-Newton steps of a series are numbered on from the epochs, but named by their own count.
function stageName({ epoch }) {
  const descent = data.epochs.filter(each => !("heldOutLoss" in each)).length;
  return epoch > descent || (descent === 0 && data.epochs.length) ? `step ${epoch - descent}` : `epoch ${epoch}`;
}

function showSignals(signals) {
  const { period, periods, carry, layers, neurons, stages } = signals;
  const box = section(neurons > 1 ? "The neurons at work" : "The neuron at work",
    (carry ? "A few steps on their way through the neuron. Dashed lines part the steps." : "One input on its way through the neuron. Dashed lines part the layers.") + " Drag the bar below to zoom.");
  const controls = add(box, "div", "", "controls");
  const input = choice(controls, "Input", "input", draw);
  const neuron = neurons > 1 ? choice(controls, "Neuron", "neuron", draw) : { selectedIndex: 0 };
  const loop = choice(controls, "Loop", "loop", draw);
  const sliderLabel = add(controls, "label", "Training");
  const slider = Object.assign(add(sliderLabel, "input"), { id: "stage", type: "range", min: 0, max: stages.length - 1, oninput: draw });
  slider.value = slider.max;
  const epoch = add(sliderLabel, "output");
  const panels = chart(box, "signals", 570, signalPanels(signals));
  fill(input, signals.inputs, 0);
  if (neurons > 1) fill(neuron, stages[0].traces[0].map((_, k) => String(k + 1)), 0);

  // The first layer has links only if its own past may feed it.
  const fed = carry ? [] : layers.map((_, l) => l).filter(l => l > 0 || data.settings.links === "all");
  let layer, weights, weightNote;
  if (fed.length) {
    const weightBox = section("Weight diagonals");
    weightNote = add(weightBox, "p");
    layer = choice(add(weightBox, "div", "", "controls"), "Into layer", "layer", draw);
    fill(layer, fed.map(l => String(l + 1)), fed.indexOf(1));
    const frame = add(weightBox, "div");
    frame.style.maxWidth = "480px";
    weights = chart(frame, "weights", Math.min(480, frame.clientWidth + 10));
    // The picture must fill its axes even where they are no longer square, as on a phone that has been turned.
    weights.on("rendered", () => frame.querySelector("image")?.setAttribute("preserveAspectRatio", "none"));
  }

  function draw() {
    const stage = stages[slider.value];
    const trace = stage.traces[input.selectedIndex][neuron.selectedIndex];
    const slots = period * periods;
    fill(loop, stage.loops.map(each => loopName(each, neurons)), loop.selectedIndex < 0 ? stage.loops.length >> 1 : loop.selectedIndex);
    epoch.textContent = stageName(stage);
    const curve = values => values.map((value, k) => [(k * slots) / (values.length - 1), value]);
    const steps = values => Array.from({ length: slots + 1 }, (_, k) => [k, values[Math.min(k, slots - 1) % values.length]]);
    panels.setOption({ series: [
      { id: "x", data: curve(trace.x) },
      { id: "a", data: curve(trace.a) },
      { id: "J", data: steps(trace.drive) },
      { id: "b", data: steps(trace.bias) },
      { id: "M", data: steps(stage.loops[loop.selectedIndex]?.values ?? [0]) },
    ] });
    if (weights) {
      const thinned = stage.loops.length < stage.loopCount ? ` ${stage.loops.length} of the ${stage.loopCount} loops are shown.` : "";
      weightNote.textContent = `Each loop makes one diagonal of the weight matrix. After ${stageName(stage)}.${thinned}`;
      weights.setOption(weightOption(signals, stage, fed[layer.selectedIndex]));
    }
  }
  draw();
}
