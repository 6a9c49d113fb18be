// A bench's recording over its twin, what it predicted, and what the fit says of the lab.
const percent = share => (100 * share).toFixed(1) + " %";
const scores = data.scores;
const scoreKey = ["Accuracy", "Nmse", "Mse"].find(kind => "test" + kind in scores);
const rounded = (key, value) => shown(key, isAccuracy(key) ? value : Number(value.toPrecision(3)));

// A spreadsheet must not take a name for a formula.
function savable(parent, name, header, rows) {
  const cell = value => (typeof value === "string" ? `"${value.replace(/^\s*[=+\-@]/, "'$&").replaceAll('"', '""')}"` : String(value ?? ""));
  add([...parent.querySelectorAll(".chart")].at(-1), "button", "Save as CSV").onclick = () =>
    download(name + ".csv", "text/csv", [header, ...rows].map(row => row.map(cell).join(",") + "\n").join(""));
}

function showTwin() {
  const box = section("Measurement over twin",
    `The line is the recording from row ${data.firstRow} on, and the dots are the twin's nodes. The twin runs free: it sees only the volts that were played. ` +
    `It misses the nodes by ${percent(scores.misfit)} of their spread, and by ${percent(scores.misfitBefore)} before it was fitted. Drag the bar below to zoom.`);
  const seconds = slot => (data.firstSlot + slot + 1) * data.slotSeconds;
  const nodes = data.twin.map((twin, slot) => [seconds(slot), data.measured[(slot + 1) * data.points - 1], twin]);
  const residuals = nodes.map(([, measured, twin]) => measured - twin);
  const [x, y, r] = [nodes.map(node => node[0]), data.measured, residuals].map(scaleFor);
  const dots = (name, panel, scale, values, color) => ({
    name, color, type: "scatter", symbolSize: 5, z: 3, xAxisIndex: panel, yAxisIndex: panel, tooltip: { valueFormatter: scale.formatter },
    data: values.map((value, slot) => [x.of(seconds(slot)), scale.of(value)]),
  });
  chart(box, "twin", 460, {
    legend: { top: 0 },
    tooltip: { trigger: "axis" },
    grid: [[34, 220], [274, 100]].map(([top, height]) => ({ left: 84, right: 18, top, height })),
    xAxis: [0, 1].map(i => axis(i ? "time (s)" : "", { ...x.axis, gridIndex: i, axisLabel: { ...x.axis.axisLabel, show: i === 1, showMinLabel: false, showMaxLabel: false }, min: x.of(seconds(-1)), max: x.of(seconds(nodes.length - 1)) })),
    yAxis: [[data.output, y], ["residual", r]].map(([name, scale], i) => axis(name, { ...scale.axis, gridIndex: i, nameGap: 60, splitNumber: 3 })),
    dataZoom: [{ type: "slider", xAxisIndex: [0, 1], bottom: 10, height: 22, showDetail: false, end: Math.min(100, 12000 / nodes.length) }],
    series: [
      { name: "measured", color: COLOURS[0], type: "line", symbol: "none", lineStyle: { width: 1.2 }, tooltip: { valueFormatter: y.formatter },
        data: data.measured.map((value, i) => [x.of(seconds((i + 1) / data.points - 1)), y.of(value)]) },
      dots("twin", 0, y, data.twin, COLOURS[1]),
      dots("residual", 1, r, residuals, COLOURS[2]),
    ],
  });
  savable(box, "twin", ["time", "measured", "twin", "residual"], data.measured.map((value, i) => {
    const slot = (i + 1) / data.points - 1;
    return [seconds(slot), value, data.twin[slot], residuals[slot]];
  }));
}

function showOutput(output) {
  const refitted = output.refitted.length > 0;
  const box = section(`Prediction over target: ${output.name}`,
    "From the measured nodes." + (refitted ? " No refitted value comes from a read-out that was fitted to it." : ""));
  const y = scaleFor(output.exported);
  const lines = [["target", output.target, COLOURS[6]], ["as exported", output.exported, COLOURS[4]], ["refitted", output.refitted, COLOURS[0]]]
    .filter(([, values]) => values.some(value => value !== null));
  const frame = upright(output.name, y.axis);
  chart(box, "prediction " + output.name, 340, {
    ...frame,
    grid: { ...frame.grid, bottom: 64 },
    legend: { top: 0 },
    tooltip: { trigger: "axis", valueFormatter: y.formatter },
    xAxis: axis("row", { min: "dataMin", max: "dataMax", minInterval: 1, axisLine: { onZero: false }, axisLabel: { showMinLabel: false, showMaxLabel: false } }),
    dataZoom: [{ type: "slider", bottom: 10, height: 22, showDetail: false, end: Math.min(100, 10000 / output.rows.length) }],
    series: lines.map(([name, values, color]) => ({
      name, color, type: data.series ? "line" : "scatter", symbol: data.series ? "none" : "circle", symbolSize: 5, lineStyle: { width: name === "target" ? 2.4 : 1.2 },
      data: values.map((value, i) => [output.rows[i], value === null ? null : y.of(value)]),
    })),
  });
  savable(box, "prediction " + output.name, ["row", ...lines.map(([name]) => name)], output.rows.map((row, i) => [row, ...lines.map(([, values]) => values[i])]));
}

function showEstimates() {
  const box = section("The fitted lab", "Each number that the lab file gave with an error. The chart shows how far it has moved, in units of that error, with two of its new errors on each side.");
  const unit = each => Math.hypot(each.stated.error, each.stated.drift);
  const moved = (each, errors) => (each.fitted.value + errors * each.fitted.error - each.stated.value) / unit(each);
  chart(box, "lab", 90 + 22 * data.estimates.length, {
    grid: { left: 10, right: 18, top: 10, bottom: 40, containLabel: true },
    xAxis: axis("fitted less stated, in stated errors", { scale: false }),
    yAxis: { type: "category", inverse: true, axisTick: { show: false }, data: data.estimates.map(each => each.label) },
    series: [
      ...data.estimates.map((each, i) => ({ type: "line", symbol: "none", silent: true, color: COLOURS[0], data: [[moved(each, -2), i], [moved(each, 2), i]] })),
      { type: "scatter", symbolSize: 7, color: COLOURS[0], data: data.estimates.map((each, i) => [moved(each, 0), i]) },
    ],
  });
  savable(box, "lab", ["name", "unit", "stated", "stated error", "fitted", "fitted error"],
    data.estimates.map(each => [each.label, each.unit, each.stated.value, each.stated.error, each.fitted.value, each.fitted.error]));
  table(box, ["name", "stated", "fitted"], data.estimates.map(each => [each.label, ...each.texts.map(text => text.replace("+-", "±"))]));
}

function showCaptures() {
  const box = section("Capture by capture", "Each was measured on the bench. The rest of this page shows the one that did best on rows that no step was fitted to.");
  const keys = ["validation" + scoreKey];
  chart(box, "captures", 300, {
    ...upright(unitName(scoreKey), { type: scoreKey === "Accuracy" ? "value" : "log" }),
    legend: { top: 0 },
    tooltip: { trigger: "axis" },
    xAxis: axis("capture", { minInterval: 1, min: 1 }),
    series: keys.map(key => ({ name: words(key), type: "line", data: data.captures.map(each => [each.epoch, inUnits(key, each[key])]) })),
  });
  savable(box, "captures", ["capture", ...keys, "misfit"], data.captures.map(each => [each.epoch, ...keys.map(key => each[key]), each.misfit]));
}

// A tuning fits its steps to most of the rows, so only the rest give a fair score.
const best = data.captures.reduce((one, other) => (other.heldOutLoss < one.heldOutLoss ? other : one), data.captures[0]);
const headline = best ? [["validation" + scoreKey, best]] : ["test", "refitted"].map(part => [part + scoreKey, scores]);
document.title = `fitdnn: measurement of ${data.name}`;
add(main, "h1", `Measurement of ${data.name}`);
add(main, "p", [
  ...headline.filter(([key, from]) => key in from).map(([key, from]) => `${words(key)} ${rounded(key, from[key])}`),
  `misfit ${percent(scores.misfit)}`,
].join(" · "), "score");
add(main, "p", `${data.rows} rows. The oscilloscope's clock is off by ${(1e6 * data.clockError).toFixed(1)} ppm from the generator's.`);
warnings(main, data.warnings);
if (data.captures.length) showCaptures();
showTwin();
data.outputs.forEach(showOutput);
if (data.confusion.length) {
  table(section("Prediction over target", "By the read-out as exported. Each line counts the rows of one class by what they were taken for."),
    ["class", ...data.classes], data.confusion.map((counts, i) => [data.classes[i], ...counts]));
}
if (data.estimates.length) showEstimates();
add(add(folded("The fitted lab file"), "div", "", "scroll"), "pre", data.lab);
