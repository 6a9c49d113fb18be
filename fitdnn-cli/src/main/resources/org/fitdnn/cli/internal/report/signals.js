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

function signalPanels({ nodes, layers, theta }) {
  const names = ["x(t)", "a(t)", "J(t), b(t)", "M(t)"];
  const boundaries = Array.from({ length: layers - 1 }, (_, l) => ({ xAxis: (l + 1) * nodes * theta }));
  const markLine = { silent: true, symbol: "none", precision: 9, label: { show: false }, lineStyle: { color: "#1d2330" }, data: boundaries };
  const line = (name, panel, more) => ({ id: name, name, type: "line", symbol: "none", lineStyle: { width: 1.2 }, xAxisIndex: panel, yAxisIndex: panel, markLine, ...more });
  return {
    legend: { top: 0 },
    tooltip: { trigger: "axis" },
    axisPointer: { link: [{ xAxisIndex: "all" }] },
    grid: names.map((_, i) => ({ left: 56, right: 18, top: 34 + 116 * i, height: 98 })),
    xAxis: names.map((_, i) => axis(i === 3 ? "time t" : "", { gridIndex: i, min: 0, max: nodes * layers * theta, axisLine: { onZero: false }, axisLabel: { show: i === 3, formatter: short, hideOverlap: true } })),
    yAxis: names.map((name, i) => axis(name, { gridIndex: i, nameGap: 38, splitNumber: 2 })),
    dataZoom: [
      { type: "slider", xAxisIndex: [0, 1, 2, 3], filterMode: "none", bottom: 10, height: 22, showDetail: false },
      { type: "inside", xAxisIndex: [0, 1, 2, 3], filterMode: "none", zoomOnMouseWheel: "shift", preventDefaultMouseMove: false },
    ],
    series: [line("x", 0), line("a", 1), line("J", 2, { step: "end" }), line("b", 2, { step: "end" }), line("M", 3, { step: "end" })],
  };
}

// Row n, column j is the weight from node j of the layer before to node n. Each loop fills one diagonal.
function weightBitmap({ nodes }, stage, layer) {
  const size = Math.min(nodes, 400);
  const cells = new Float32Array(size * size);
  const cell = node => Math.floor((node * size) / nodes);
  for (const { delay, values } of stage.loops) {
    for (let n = Math.max(0, delay - nodes); n < Math.min(nodes, delay); n++) {
      cells[cell(n) * size + cell(n + nodes - delay)] = values[layer * nodes + n] ?? 0;
    }
  }
  const peak = cells.reduce((most, w) => Math.max(most, Math.abs(w)), 0);
  const zoom = Math.ceil(600 / size);
  const image = bitmap(size * zoom, size * zoom, (x, y) => {
    const w = cells[Math.floor(y / zoom) * size + Math.floor(x / zoom)] / (peak || 1);
    return (w > 0 ? [213, 60, 0] : [0, 90, 178]).map(full => 255 + (full - 255) * Math.abs(w) ** 0.7);
  });
  return { image, peak };
}

function weightOption(signals, stage, layer) {
  const { image, peak } = weightBitmap(signals, stage, layer);
  const range = { min: 0, max: signals.nodes, splitLine: { show: false }, axisLine: { onZero: false } };
  const renderItem = ({ coordSys: { x, y, width, height } }) => ({ type: "image", style: { image, x, y, width, height } });
  return {
    title: { text: `orange positive, blue negative, up to ${peak.toFixed(2)}`, left: "center", textStyle: { fontSize: 12, fontWeight: "normal" } },
    xAxis: axis(`node of layer ${layer + 1}`, range),
    yAxis: axis(`node of layer ${layer + 2}`, { ...range, inverse: true, nameGap: 38 }),
    series: [{ type: "custom", silent: true, renderItem, data: [[0, 0]] }],
  };
}

function showSignals(signals) {
  const { nodes, layers, theta, stages } = signals;
  const box = section("The neuron at work", "One input on its way through the neuron. Dashed lines part the layers. Drag the bar below to zoom.");
  const controls = add(box, "div", "", "controls");
  const input = choice(controls, "Input", "input", draw);
  const loop = choice(controls, "Loop", "loop", draw);
  const sliderLabel = add(controls, "label", "Training");
  const slider = Object.assign(add(sliderLabel, "input"), { id: "stage", type: "range", min: 0, max: stages.length - 1, oninput: draw });
  slider.value = slider.max;
  const epoch = add(sliderLabel, "output");
  const panels = chart(box, "signals", 570, signalPanels(signals));
  fill(input, signals.inputs, 0);

  let layer, weights, weightNote;
  if (layers > 1) {
    const weightBox = section("Weight diagonals");
    weightNote = add(weightBox, "p");
    layer = choice(add(weightBox, "div", "", "controls"), "Into layer", "layer", draw);
    fill(layer, Array.from({ length: layers - 1 }, (_, l) => String(l + 2)), 0);
    const frame = add(weightBox, "div");
    frame.style.maxWidth = "480px";
    weights = chart(frame, "weights", Math.min(480, frame.clientWidth + 10));
    // The picture must fill its axes even where they are no longer square, as on a phone that has been turned.
    weights.on("rendered", () => frame.querySelector("image")?.setAttribute("preserveAspectRatio", "none"));
  }

  function draw() {
    const stage = stages[slider.value];
    const trace = stage.traces[input.selectedIndex];
    fill(loop, stage.loops.map(each => `delay ${each.delay}`), loop.selectedIndex < 0 ? stage.loops.length >> 1 : loop.selectedIndex);
    epoch.textContent = `epoch ${stage.epoch}`;
    const curve = values => values.map((value, k) => [(k * nodes * layers * theta) / (values.length - 1), value]);
    const steps = at => Array.from({ length: nodes * layers + 1 }, (_, k) => [k * theta, at(Math.min(k, nodes * layers - 1)) ?? 0]);
    panels.setOption({ series: [
      { id: "x", data: curve(trace.x) },
      { id: "a", data: curve(trace.a) },
      { id: "J", data: steps(slot => trace.drive[slot]) },
      { id: "b", data: steps(slot => stage.bias[slot]) },
      { id: "M", data: steps(slot => stage.loops[loop.selectedIndex].values[slot - nodes]) },
    ] });
    if (weights) {
      const thinned = stage.loops.length < stage.loopCount ? ` ${stage.loops.length} of the ${stage.loopCount} loops are shown.` : "";
      weightNote.textContent = `Each loop makes one diagonal of the weight matrix. After epoch ${stage.epoch}.${thinned}`;
      weights.setOption(weightOption(signals, stage, layer.selectedIndex));
    }
  }
  draw();
}
