// The report of one training.
const { settings, epochs, budget } = data;
const source = settings.task === "own-data" ? settings.data.split(/[\\/]/).pop() : settings.task;
document.title = `fitdnn: ${source}`;
add(main, "h1", source);
add(main, "p", Object.entries(data.scores).map(([key, value]) => `${words(key)} ${shown(key, value)}`).join(" · "), "score");
add(main, "p", `N = ${settings.nodes}, L = ${settings.layers}, D = ${settings.loops}, θ = ${settings.theta}, neuron ${settings.neuron.slice(0, 60)}, `
  + `solver ${settings.solver}, estimator ${settings.estimator}, preset ${settings.preset}`);
if (data.impairments.length) add(main, "p", "Active impairments: " + data.impairments.join(", "));

if (epochs.length) {
  const charts = add(section("Learning curves"), "div", "", "charts");
  const scored = Object.keys(epochs[0]).filter(key => /Accuracy$|Mse$/.test(key));
  for (const [name, keys] of [["loss", ["trainLoss"]], ["scores", scored]].filter(([, keys]) => keys.length)) {
    chart(charts, name, 280, {
      legend: {},
      tooltip: { trigger: "axis" },
      xAxis: axis("epoch", { minInterval: 1, scale: false }),
      ...upright(unitName(keys[0]).replace(/^\w+ /, "")),
      series: keys.map(key => ({ name: words(key), type: "line", showSymbol: epochs.length < 20, data: epochs.map(e => [e.epoch, inUnits(key, e[key])]) })),
    });
  }
}

if (data.exhibits) exhibits(section(`On the ${data.part} data`), data.exhibits);

if (budget) {
  const costs = [...budget.costs].sort((a, b) => a[1] - b[1]);
  const box = section("Error budget", `What each impairment costs alone, on one device and ${budget.samples} samples. `
    + `With none: ${shown(budget.key, budget.ideal)}. With all: ${shown(budget.key, budget.all)}.`);
  chart(box, "budget", 70 + 24 * costs.length, {
    grid: { left: 8, right: 18, top: 8, bottom: 26, containLabel: true },
    xAxis: axis(isAccuracy(budget.key) ? "points of accuracy lost" : "MSE added", { scale: false, splitNumber: 3 }),
    yAxis: { type: "category", data: costs.map(cost => cost[0]) },
    series: [{ type: "bar", data: costs.map(cost => inUnits(budget.key, cost[1])) }],
  });
}

if (data.signals.stages.length) showSignals(data.signals);
table(folded("All settings"), ["setting", "value"], Object.entries(settings));
