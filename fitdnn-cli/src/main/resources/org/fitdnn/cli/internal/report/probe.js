// One neuron on its own.
document.title = "fitdnn: probe";
add(main, "h1", data.neuron.slice(0, 80));
data.summary.forEach(line => add(main, "p", line));
warnings(main, data.warnings);
showCurve(data.curve);

function stepChart(parent, { name, lines }) {
  const [x, y] = [0, 1].map(i => scaleFor(lines.flat().map(point => point[i])));
  const markLine = { silent: true, symbol: "none", precision: 12, label: { formatter: "θ" }, lineStyle: { color: "#1d2330" }, data: [{ xAxis: x.of(data.slot) }] };
  chart(parent, name, 300, {
    ...upright(name, y.axis),
    legend: {},
    tooltip: { trigger: "axis", valueFormatter: y.formatter },
    xAxis: axis(data.time, x.axis),
    series: lines.map((line, i) => ({ name: `a = ${data.steps[i]}`, type: "line", symbol: "none", markLine, data: line.map(point => [x.of(point[0]), y.of(point[1])]) })),
  });
}

stepChart(section("Step response", "At time 0 the activation a jumps from 0. The dashed line ends one slot of the suggested length."), data.output);
if (data.states.length) {
  const charts = add(section("Inner states", "During the same steps."), "div", "", "charts");
  data.states.forEach(state => stepChart(charts, state));
}
table(section("Operating point", "To keep it, or to change it, put these into the device file under [operating-point], or into the neuron's spec."),
  ["key", "value"], Object.entries(data.point).map(([key, value]) => [key, tick(value)]));
