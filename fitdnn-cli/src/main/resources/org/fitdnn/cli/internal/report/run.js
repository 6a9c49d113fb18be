// The report of one training.
const { settings, epochs, budget, comparison } = data;
const source = settings.task === "own-data" ? settings.data.split(/[\\/]/).pop() : settings.task;
document.title = `fitdnn: ${source}`;
add(main, "h1", source);
add(main, "p", Object.entries(data.scores).filter(([key]) => !/Rate(Low|High)$/.test(key)).map(([key, value]) => `${words(key)} ${shown(key, value)}`).join(" · "), "score");
add(main, "p", `N = ${settings.nodes}, L = ${settings.layers}, D = ${settings.loops}, ${settings.neurons > 1 ? `K = ${settings.neurons}, ` : ""}θ = ${settings.theta}, `
  + `${settings.links === "previous" ? "" : `links ${settings.links}, `}neuron ${settings.neuron.length > 60 ? settings.neuron.split(":")[0] : settings.neuron}, `
  + `solver ${settings.solver}, estimator ${settings.estimator}, preset ${settings.preset}`);
warnings(main, data.warnings);
if (data.impairments.length) add(main, "p", "Active impairments: " + data.impairments.join(", "));

if (epochs.length) {
  const descent = epochs.filter(each => !("heldOutLoss" in each)).length;
  const steps = epochs.length - descent;
  const note = !steps ? "" : (descent ? `After epoch ${descent}, each point` : "Each point") + " is a Gauss-Newton step. The held-out loss is that of training steps which the fit does not see. "
    + "It chooses the step to keep, whose read-out is then fitted once more, so the final score need not be the last point.";
  const charts = add(section("Learning curves", note), "div", "", "charts");
  const normalised = Object.keys(epochs[0]).filter(key => key.endsWith("Nmse"));
  const scored = normalised.length ? normalised : Object.keys(epochs[0]).filter(key => /Accuracy$|Mse$/.test(key));
  // The grid places both frames before either chart measures its own.
  const framed = [["loss", steps ? ["trainLoss", "heldOutLoss"] : ["trainLoss"]], ["scores", scored]]
    .filter(([, keys]) => keys.length).map(each => [...each, add(charts, "div", "", "chart")]);
  for (const [name, keys, frame] of framed) {
    const points = key => epochs.filter(each => key in each).map(each => [each.epoch, inUnits(key, each[key])]);
    const scale = errorScale(isAccuracy(keys[0]) ? [] : keys.flatMap(points).map(point => point[1]));
    chart(frame, name, 280, {
      legend: {},
      tooltip: { trigger: "axis", valueFormatter: scale.formatter },
      xAxis: axis(!steps ? "epoch" : descent ? "epochs, then steps" : "step", { minInterval: 1, scale: false, axisLine: { onZero: false } }),
      ...upright(unitName(keys[0]).replace(/^\w+ /, ""), scale.axis),
      series: keys.map(key => ({
        name: words(key).replace("held out", "held-out"), type: "line", showSymbol: epochs.length < 20, data: points(key).map(([at, value]) => [at, scale.of(value)]),
      })),
    });
  }
}

if (data.byOutput.outputs?.length > 1) {
  const { outputs, ...parts } = data.byOutput;
  const box = outputs.length > 12 ? folded("Each output") : section("Each output");
  add(box, "p", "The NMSE of the whole is the mean of these, so no output's unit has a say.");
  table(box, ["output", ...Object.keys(parts).map(key => words(key.replace("ByOutput", "")))],
    outputs.map((name, p) => [name, ...Object.values(parts).map(nmses => (nmses[p] === null ? "never changes" : short(nmses[p])))]));
}

if (data.exhibits) exhibits(section(`On the ${data.part} data`), data.exhibits);

if (comparison) {
  const { key, linearSteps, digitalMultiplyAdds, loopMultiplyAdds } = comparison;
  const alike = comparison.refitted === comparison.network;
  const box = section("What the loops add", `Simpler models on the ${data.part} data. A refitted read-out is a quick ridge regression, which sees only a part of a large training set`
    + (alike ? "." : ". It may do worse than the trained one, so compare the last two rows with each other.")
    + (data.signals.carry || settings.layers < 2 ? "" : " Shut loops cut the last layer off from the input; to see what one layer does without any, train with --layers 1."));
  table(box, ["model", words(key)], [
    ["this network", comparison.network],
    ...("lastValueNmse" in data.scores ? [["repeating the last value", data.scores.lastValueNmse]] : []),
    [linearSteps > 1 ? `a linear model of the last ${linearSteps} steps` : "a linear model", comparison.linear],
    ...(alike ? [] : [["this network, read-out refitted", comparison.refitted]]),
    ["loops shut, read-out refitted", comparison.shut],
  ].map(([name, value]) => [name, shown(key, value)]));
  const share = (100 * loopMultiplyAdds) / (loopMultiplyAdds + digitalMultiplyAdds);
  add(box, "p", `Multiply-adds for one ${data.signals.carry && settings.scan === "none" ? "step" : "sample"}: ${digitalMultiplyAdds.toLocaleString("en")} digitally, in the input and output weights, `
    + `and ${loopMultiplyAdds.toLocaleString("en")} in the loops (${share.toFixed(0)} %).`);
}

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

if (data.signals.stages.length && data.signals.carry) showLoops(data.signals);
if (data.signals.stages.length) showSignals(data.signals);
showCurve(data.curve);
table(folded("All settings"), ["setting", "value"], Object.entries(settings));
