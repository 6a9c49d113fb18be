// What a network or a recorded reservoir can compute, and how its score depends on its operating point.
document.title = "fitdnn: characterise";
add(main, "h1", data.title.split(/[\\/]/).slice(-2).join("/"));
data.summary.forEach(line => add(main, "p", line));
warnings(main, data.warnings ?? []);

// The grid places all frames before any chart measures its own.
const frames = (box, count) => {
  const grid = add(box, "div", "", "charts");
  return Array.from({ length: count }, () => add(grid, "div", "", "chart"));
};

if (data.capacityByDegree) {
  const [left, right] = frames(section("Capacity", "Each target is a product of orthogonal polynomials of past inputs, and counts with 1 − NMSE of its best linear read-out. "
    + `In ${data.steps.toLocaleString("en")} steps, a target below about ${data.threshold.toPrecision(1)} cannot be told from chance, and counts as 0.`), 2);
  chart(left, "capacity by degree", 320, {
    ...upright("capacity", { scale: false }),
    xAxis: axis("degree", { type: "category", data: data.capacityByDegree.map((_, i) => i + 1) }),
    series: [{ type: "bar", colorBy: "data", data: data.capacityByDegree, label: { show: true, position: "top", formatter: bar => bar.value.toFixed(2) } }],
  });
  const lags = 2 + Math.max(8, ...data.capacityByDegreeAndLag.map(row => row.findLastIndex(value => value > 0)));
  chart(right, "capacity by lag", 320, {
    ...upright("capacity", { scale: false }),
    legend: { itemWidth: 12 },
    tooltip: { trigger: "axis" },
    xAxis: axis("lag of the oldest input, in steps", { type: "category", data: Array.from({ length: lags }, (_, lag) => lag) }),
    series: data.capacityByDegreeAndLag
      .map((row, i) => ({ name: `degree ${i + 1}`, type: "bar", stack: "all", color: COLOURS[i], barCategoryGap: "10%", data: row.slice(0, lags) }))
      .filter((_, i) => data.capacityByDegree[i] > 0),
  });
}

const KNOBS = { loopGain: "factor on all loop gains", bias: "shift of the bias b", noise: "σ of the read-out's noise" };
const scans = Object.entries(data.scans ?? {});
if (scans.length) {
  const boxes = frames(section("The score as the knobs are turned",
    "With the read-out as trained, a curve shows how closely a bench must hold its setting. With the read-out refitted, it shows what the network could still do there."), scans.length);
  const logarithmic = { type: "log", axisLabel: { formatter: tick } };
  scans.forEach(([knob, points], i) => chart(boxes[i], knob, 300, {
    ...upright(unitName(data.key), { axisLine: { onZero: false }, ...(isAccuracy(data.key) ? {} : logarithmic) }),
    legend: {},
    tooltip: { trigger: "axis" },
    xAxis: axis(KNOBS[knob], { axisLine: { onZero: false }, ...(knob === "noise" ? logarithmic : {}) }),
    series: [["as trained", "score"], ["refitted", "refitted"]].map(([name, field]) => ({
      name, type: "line", data: points.map(point => [point.value, Number.isFinite(point[field]) ? inUnits(data.key, point[field]) : null]),
    })),
  }));
}
