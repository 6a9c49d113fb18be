// A device fitted to a trace: measurement, model and residual.
document.title = `fitdnn: fit of ${data.name}`;
add(main, "h1", `Fit of ${data.name}`);
add(main, "p", data.runs.map(run => `${run.part} RMSE ${tick(Number(run.rmse.toPrecision(3)))} ${data.unit}`).join(" · "), "score");
warnings(main, data.warnings);
table(section("Parameters", `With one standard error${data.correlated ? ", which allows for the correlation of the residuals" : ""}. The drive between samples is ${data.interpolation}.`),
  ["name", "value"], data.parameters.map(([name, value]) => [name, value.replace("+-", "±")]));

for (const run of data.runs) {
  const cut = run.size > run.measured.length ? ` The first ${run.measured.length} of ${run.size} samples are shown.` : "";
  const box = section(run.part === "train" ? "The trace that was fitted" : "The test trace", `The model runs free: it sees only the drive. Drag the bar below to zoom.${cut}`);
  const times = run.measured.map((_, i) => run.start + (run.times?.[i] ?? i * run.step));
  const x = scaleFor(times);
  const panels = [[data.output, run.measured], ["residual", run.residual], [data.drive, run.drive]].map(([name, values]) => ({ name, y: scaleFor(values) }));
  const line = (name, panel, values, more) => ({
    name, type: "line", symbol: "none", sampling: "lttb", xAxisIndex: panel, yAxisIndex: panel, lineStyle: { width: 1.2, ...more },
    tooltip: { valueFormatter: panels[panel].y.formatter }, data: values.map((value, i) => [x.of(times[i]), panels[panel].y.of(value)]),
  });
  chart(box, run.part, 560, {
    legend: { top: 0 },
    tooltip: { trigger: "axis" },
    axisPointer: { link: [{ xAxisIndex: "all" }] },
    grid: [[34, 200], [254, 100], [374, 100]].map(([top, height]) => ({ left: 84, right: 18, top, height })),
    xAxis: panels.map((_, i) => axis(i === 2 ? "time (s)" : "", { ...x.axis, gridIndex: i, axisLabel: { ...x.axis.axisLabel, show: i === 2, showMinLabel: false, showMaxLabel: false }, min: "dataMin", max: "dataMax" })),
    yAxis: panels.map(({ name, y }, i) => axis(name, { ...y.axis, gridIndex: i, nameGap: 66, splitNumber: 3 })),
    dataZoom: [{ type: "slider", xAxisIndex: [0, 1, 2], bottom: 10, height: 22, showDetail: false, end: Math.min(100, 1e5 / times.length) }],
    series: [
      line("measured", 0, run.measured),
      line("model", 0, run.measured.map((value, i) => value - run.residual[i]), { type: "dashed" }),
      line("residual", 1, run.residual),
      line("drive", 2, run.drive),
    ],
  });
}
add(add(folded("The fitted device file"), "div", "", "scroll"), "pre", data.file);
