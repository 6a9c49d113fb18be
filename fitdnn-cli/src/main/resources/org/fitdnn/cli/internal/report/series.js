// A series: the prediction over its target, the error in time, free runs, and the loops that make the memory.

// Errors that span more than a decade get a logarithmic axis, on which a 0 is left out. Others get the given scale.
function errorScale(errors, otherwise = { of: value => value, formatter: short, axis: {} }) {
  const positive = errors.filter(error => error > 0);
  const [least, most] = [Math.min, Math.max].map(pick => positive.reduce((a, b) => pick(a, b), positive[0]));
  if (!(most > 10 * least)) return otherwise;
  // ECharts rounds its own ticks to ten decimals, so the axis holds the exponents.
  const [min, max] = [Math.floor(Math.log10(least)), Math.ceil(Math.log10(most))];
  const interval = Math.ceil((max - min) / 7);
  return {
    of: value => (value > 0 ? Math.log10(value) : null),
    formatter: exponent => (Number.isFinite(exponent) ? (10 ** exponent).toPrecision(4) : "-"),
    axis: {
      min: max - interval * Math.ceil((max - min) / interval), max, interval, axisLine: { onZero: false },
      axisLabel: { formatter: exponent => (Math.abs(exponent) < 3 ? short(10 ** exponent) : `1e${exponent}`) },
    },
  };
}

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
  const sizes = errors.map(each => each[1]);
  const errorAxis = classes.length ? scaleFor(sizes) : errorScale(sizes, scaleFor(sizes));
  add(parent, "p", `The error in time, over ${bin} ${bin === 1 ? "step" : "steps"} each.`);
  chart(parent, "error", 220, {
    ...upright(classes.length ? "share wrong" : "RMS error", { ...errorAxis.axis, scale: false }),
    tooltip: { trigger: "axis", valueFormatter: errorAxis.formatter },
    xAxis: axis("step", { scale: false, axisLine: { onZero: false }, axisLabel: { hideOverlap: true } }),
    series: [{ type: "line", symbol: "none", lineStyle: { width: 1.2 }, data: errors.map(([step, error]) => [step, errorAxis.of(error)]) }],
  });
}

function freeRunCharts(parent, { runs, validSteps, limit, nrmse, errors, signals, warnings: notes }) {
  const steps = nrmse.length;
  const xAxis = axis("steps after the known data", { min: 0, max: steps, minInterval: 1, axisLine: { onZero: false }, axisLabel: { hideOverlap: true } });
  const line = (name, values, scale, lineStyle) => ({ name, type: "line", symbol: "none", lineStyle, data: values.map((value, i) => [i + 1, value === null ? null : scale.of(value)]) });
  add(parent, "h3", "Free runs");
  add(parent, "p", `After some true steps, the output is fed back as the input. Of ${runs} such ${runs === 1 ? "run" : "runs"}, the median stays valid for `
    + `${validSteps === steps ? "all " : ""}${validSteps} steps, and is drawn here. The command evaluate --forecast takes more starts, and any length.`);
  warnings(parent, notes);
  signals.forEach(({ name, truth, forecast }, i) => {
    const scale = scaleFor([...truth, ...forecast]);
    chart(parent, `free-run-${i + 1}`, signals.length > 1 ? 200 : 280, {
      ...upright(name, scale.axis),
      legend: {},
      tooltip: { trigger: "axis", valueFormatter: scale.formatter },
      xAxis,
      series: [line("truth", truth, scale, { width: 3, opacity: 0.45 }), line("free run", forecast, scale, { width: 1.2 })],
    });
  });
  const scale = errorScale([...nrmse, ...errors, limit]);
  add(parent, "p", `The error over the spread of the data. A run is valid until it passes the dashed line at ${limit}.`);
  chart(parent, "free-run-error", 280, {
    ...upright("NRMSE", scale.axis),
    legend: { data: ["all runs", "the run above"] },
    tooltip: { trigger: "axis", valueFormatter: scale.formatter },
    xAxis,
    series: [
      line("all runs", nrmse, scale, { width: 2 }),
      line("the run above", errors, scale, { width: 1 }),
      { ...line("limit", nrmse.map(() => limit), scale, { width: 1, type: "dashed" }), color: "#555555" },
    ],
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
