// A neuron's transfer curve, and what the pages about devices share. Their units run from 1e-15 to 1e24.
function tick(value) {
  const rounded = Number(value.toPrecision(7));
  return rounded !== 0 && (Math.abs(rounded) < 1e-3 || Math.abs(rounded) >= 1e5) ? rounded.toExponential().replace("+", "") : String(rounded);
}

// ECharts rounds its ticks to 20 decimals, so a chart counts in a power of ten that suits its values.
function scaleFor(values) {
  const peak = values.reduce((most, value) => (Number.isFinite(value) ? Math.max(most, Math.abs(value)) : most), 0);
  const unit = peak > 0 ? 10 ** Math.floor(Math.log10(peak)) : 1;
  const formatter = value => tick(value * unit);
  return { of: value => value / unit, formatter, axis: { axisLabel: { formatter, hideOverlap: true }, axisLine: { onZero: false }, axisPointer: { label: { formatter: at => formatter(at.value) } } } };
}

function warnings(parent, texts) {
  texts.forEach(text => (add(parent, "p", "Warning: " + text).style.color = "#a33c00"));
}

function showCurve(curve) {
  const visited = curve.visits.length > 0;
  const box = section(visited ? "Where on its curve the neuron works" : "Transfer curve",
    "The output at rest against the drive. The band runs from a = −1 to a = 1." + (visited ? " The bars show how often a(t) visits each drive." : ""));
  if (visited && curve.point) add(box, "p", "Operating point: " + curve.point);
  warnings(box, curve.warning ? [curve.warning] : []);
  const all = [...curve.up, ...curve.down, ...curve.measured];
  const [x, y] = [0, 1].map(i => scaleFor(all.map(point => point[i])));
  const scaled = points => points.map(point => [x.of(point[0]), y.of(point[1])]);
  const outputs = curve.up.map(point => point[1]);
  const span = Math.max(...outputs) - Math.min(...outputs);
  const back = [...curve.down].reverse();
  const bistable = back.length !== outputs.length || back.some((point, i) => Math.abs(point[1] - outputs[i]) > 0.01 * span + 1e-12 * Math.abs(point[1]));
  const series = [{
    name: bistable ? "swept up" : "curve", type: "line", symbol: "none", z: 3, data: scaled(curve.up),
    markArea: { silent: true, itemStyle: { color: "rgba(0, 114, 178, 0.08)" }, data: [[-1, 1].map(a => ({ xAxis: x.of(curve.bias + a * curve.scale) }))] },
    markLine: { silent: true, symbol: "none", precision: 12, label: { formatter: "bias" }, lineStyle: { color: "#1d2330" }, data: [{ xAxis: x.of(curve.bias) }] },
  }];
  if (bistable) series.push({ name: "swept down", type: "line", symbol: "none", data: scaled(back) });
  if (curve.measured.length) series.push({ name: "measured", type: "scatter", symbolSize: 5, data: scaled(curve.measured) });
  if (visited) {
    series.push({ name: "visits (%)", type: "bar", yAxisIndex: 1, z: 1, barCategoryGap: "10%", color: "#c3cad6", tooltip: { valueFormatter: short }, data: curve.visits.map(bin => [x.of(bin[0]), bin[1]]) });
  }
  const frame = upright(curve.output, y.axis);
  chart(box, "curve", 360, {
    ...frame,
    legend: { left: 30 },
    tooltip: { trigger: "axis", valueFormatter: y.formatter },
    xAxis: axis(curve.drive, x.axis),
    yAxis: [frame.yAxis, axis("", { show: visited, scale: false, splitLine: { show: false }, axisLine: { onZero: false }, axisLabel: { formatter: "{value} %" } })],
    series,
  });
}
