// A network beside its tuned rivals.
document.title = "fitdnn: compare";
add(main, "h1", "The network and its rivals");
warnings(main, data.warnings);
const box = section("Scores and costs", "Each rival is tuned on a held-out part of the training data. The multiply-adds are those of one sample or step.");
const signed = text => text.replace("+-", "±");
table(box, data.cells[0], data.cells.slice(1).map(line => line.map(signed)));
data.remarks.forEach(line => add(box, "p", signed(line)));

const logarithmic = { type: "log", axisLabel: { formatter: tick } };
chart(section("Each run"), "scores", 320, {
  ...upright(unitName(data.key), isAccuracy(data.key) || data.rows.some(row => row.score <= 0) ? {} : logarithmic),
  xAxis: { type: "category", data: data.rows.map(row => row.name) },
  series: data.rows.map(row => ({ name: row.name, type: "scatter", data: row.scores.map(score => [row.name, inUnits(data.key, score)]) })),
});

const forecasts = data.rows.filter(row => row.forecastNrmse);
if (forecasts.length) {
  chart(section("Free runs", "The root mean square over all starts and seeds. A run that has diverged counts with an error of 10."), "free runs", 340, {
    ...upright("NRMSE", logarithmic),
    legend: {},
    tooltip: { trigger: "axis" },
    xAxis: axis("step", { scale: false }),
    series: forecasts.map(row => ({ name: row.name, type: "line", symbol: "none", data: row.forecastNrmse.map((error, i) => [i + 1, error || null]) })),
  });
}
