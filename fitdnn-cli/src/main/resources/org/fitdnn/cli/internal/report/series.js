// A series: the prediction over its target, the error in time, and the loops that make the memory.
function seriesCharts(parent, { name, classes, steps, bin, errors }) {
  const scale = scaleFor(classes.length ? [1] : steps.map(step => step[1]));
  const line = (label, column, more) => ({ name: label, type: "line", symbol: "none", step: classes.length ? "middle" : false, data: steps.map(step => [step[0], scale.of(step[column])]), ...more });
  const vertical = upright(name, classes.length ? { minInterval: 1, axisLabel: { formatter: index => classes[index] ?? "" } } : scale.axis);
  add(parent, "p", "The first steps after the washout. Drag the bar to see more.");
  chart(parent, "prediction", 320, {
    ...vertical,
    grid: { ...vertical.grid, bottom: 64 },
    legend: {},
    tooltip: { trigger: "axis", valueFormatter: scale.formatter },
    xAxis: axis("step", { min: "dataMin", max: "dataMax", minInterval: 1, axisLine: { onZero: false }, axisLabel: { hideOverlap: true, showMinLabel: false, showMaxLabel: false } }),
    dataZoom: [{ type: "slider", bottom: 8, height: 20, showDetail: false, end: Math.min(100, 20000 / steps.length) }],
    series: [line("target", 1, { lineStyle: { width: 3, opacity: 0.45 } }), line("prediction", 2, { lineStyle: { width: 1.2 } })],
  });
  const errorScale = scaleFor(errors.map(each => each[1]));
  add(parent, "p", `The error in time, over ${bin} ${bin === 1 ? "step" : "steps"} each.`);
  chart(parent, "error", 220, {
    ...upright(classes.length ? "share wrong" : "RMS error", { ...errorScale.axis, scale: false }),
    tooltip: { trigger: "axis", valueFormatter: errorScale.formatter },
    xAxis: axis("step", { scale: false, axisLabel: { hideOverlap: true } }),
    series: [{ type: "line", symbol: "none", lineStyle: { width: 1.2 }, data: errors.map(([step, error]) => [step, errorScale.of(error)]) }],
  });
}

function showLoops({ period, neurons, stages }) {
  const loops = stages.at(-1).loops.slice(0, 8);
  if (!loops.length) return;
  const box = section("The loops", "The gain of each loop in each slot of a step, after training."
    + (loops.length < stages.at(-1).loopCount ? ` ${loops.length} of the ${stages.at(-1).loopCount} are shown.` : ""));
  chart(box, "loops", 280, {
    ...upright("M", { axisLine: { onZero: false } }),
    legend: { type: "scroll" },
    tooltip: { trigger: "axis" },
    xAxis: axis("slot", { min: 0, max: period, axisLine: { onZero: false } }),
    series: loops.map(loop => ({ name: loopName(loop, neurons), type: "line", step: "end", symbol: "none", lineStyle: { width: 1.2 }, data: [...loop.values, loop.values.at(-1)].map((value, slot) => [slot, value]) })),
  });
  const rms = values => Math.sqrt(values.reduce((sum, value) => sum + value * value, 0) / values.length);
  table(box, ["loop", "steps back", "RMS gain"], loops.map(loop => [loopName(loop, neurons), (loop.delay / period).toFixed(2), rms(loop.values).toFixed(3)]));
}
