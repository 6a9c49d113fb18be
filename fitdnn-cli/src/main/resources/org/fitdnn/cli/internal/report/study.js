// The page of a study: one chart for each task and metric, with means and standard deviations.
const { study, extras } = data;
document.title = `fitdnn: ${study.title}`;
add(main, "h1", study.title);
add(main, "p", `${study.trials.length} of ${study.planned} trials. Bars show the standard deviation over seeds and folds.`);
if (study.remark) add(main, "p", study.remark);

const distinct = values => [...new Set(values)];
const valuesOf = name => distinct(study.groups.map(group => group.point[name]));
const isNumber = text => String(text).trim() !== "" && isFinite(text);
const varying = study.axes.filter(name => name !== "task" && valuesOf(name).length > 1);
const across = varying.find(name => valuesOf(name).every(isNumber)) ?? varying[0];
const seriesName = group => varying.filter(name => name !== across).map(name => `${name} = ${group.point[name]}`).join(", ") || "fitdnn";

function errorBars(name, points, color) {
  const renderItem = (_, api) => {
    const [[x, low], [, high]] = [1, 2].map(end => api.coord([api.value(0), api.value(end)]));
    const stroke = (x1, y1, x2, y2) => ({ type: "line", shape: { x1, y1, x2, y2 }, style: { stroke: color } });
    return { type: "group", children: [stroke(x, low, x, high), stroke(x - 4, low, x + 4, low), stroke(x - 4, high, x + 4, high)] };
  };
  return { name, type: "custom", color, silent: true, renderItem, encode: { x: 0, y: [1, 2] }, data: points };
}

// Numbers stand at their values, on a logarithmic axis if they span a wide range. Words stand side by side.
function scaleOf(name) {
  const places = valuesOf(name);
  if (!places.every(isNumber)) return { x: text => places.indexOf(text), options: { type: "category", data: places } };
  const [least, most] = [Math.min(...places), Math.max(...places)];
  const whole = places.every(text => Number.isInteger(Number(text)));
  const options = least > 0 && most > 20 * least ? { type: "log" } : { minInterval: whole ? 1 : 0 };
  return { x: Number, options: { ...options, axisLabel: { formatter: short } } };
}

// The rows with the best mean. A validation score decides if there is one, since choosing by the test score flatters it.
function bestOf(groups, keys) {
  // The MSE of several outputs depends on their units.
  const ofPart = part => keys.find(name => name === part + "Nmse") ?? keys.find(name => name.startsWith(part));
  const key = ofPart("validation") ?? ofPart("test");
  const scored = groups.filter(group => group.metrics[key]);
  const merit = group => (isAccuracy(key) ? 1 : -1) * group.metrics[key].mean;
  const highest = Math.max(...scored.map(merit));
  // Equal means can differ in their last bit.
  const isBest = group => highest - merit(group) <= 1e-12 * Math.abs(highest);
  return { key, rows: scored.length > 1 ? scored.filter(isBest) : [] };
}

function metricChart(parent, title, groups, key) {
  const scale = scaleOf(across);
  const x = group => scale.x(group.point[across]);
  const vertical = errorScale(/Mse$|Nmse$|Loss$/.test(key) ? groups.map(group => group.metrics[key].mean) : []);
  const series = distinct(groups.map(seriesName)).flatMap((name, i) => {
    const own = groups.filter(group => seriesName(group) === name).sort((one, other) => x(one) - x(other));
    const color = COLOURS[i % COLOURS.length];
    // On a logarithmic axis, a bar that reaches 0 ends at the bottom.
    const at = (group, deviations) => {
      const place = vertical.of(inUnits(key, group.metrics[key].mean + deviations * group.metrics[key].deviation)) ?? -Infinity;
      return Math.min(vertical.axis.max ?? Infinity, Math.max(vertical.axis.min ?? -Infinity, place));
    };
    const published = own.filter(group => group.published !== null && key.startsWith("test"));
    return [
      { name, type: "line", color, symbol: "circle", symbolSize: 6, data: own.map(group => [x(group), at(group, 0)]) },
      errorBars(name, own.filter(group => group.metrics[key].count > 1).map(group => [x(group), at(group, -1), at(group, 1)]), color),
      { name: name === "fitdnn" ? "paper" : `paper, ${name}`, type: "line", color, symbol: "emptyDiamond", symbolSize: 9, lineStyle: { type: "dashed" },
        data: published.map(group => [x(group), vertical.of(inUnits(key, group.published))]) },
    ].filter(each => each.data.length);
  });
  chart(parent, `${title} ${words(key)}`, 320, {
    legend: { type: "scroll" },
    tooltip: { valueFormatter: vertical.formatter },
    xAxis: axis(across, { ...scale.options, axisLine: { onZero: false } }),
    ...upright(unitName(key), vertical.axis),
    series,
  });
}

for (const task of valuesOf("task")) {
  const groups = study.groups.filter(group => group.point.task === task);
  const measured = study.metrics.filter(key => key !== "trainLoss" && groups.some(group => group.metrics[key]));
  const [keys, byOutput] = [false, true].map(single => measured.filter(key => key.endsWith("]") === single));
  const box = section(task ?? study.settings.task ?? "Results");
  const charts = add(box, "div", "", "charts");
  // The grid places both frames before either chart measures its own.
  const drawn = across ? keys.filter(key => key !== "lastValueNmse") : [];
  const frames = drawn.map(() => add(charts, "div", "", "chart"));
  frames.forEach((frame, i) => metricChart(frame, task ?? "study", groups.filter(group => group.metrics[drawn[i]]), drawn[i]));
  const paper = groups.some(group => group.published !== null);
  const cell = (key, spread) => (spread ? shown(key, spread.mean) + (spread.count > 1 ? ` ± ${shown(key, spread.deviation)}` : "") : "failed");
  const best = bestOf(groups, keys);
  table(box, [...varying, ...keys.map(words), ...(paper ? ["paper"] : []), "runs"], groups.map(group => [
    ...varying.map(name => group.point[name]),
    ...keys.map(key => cell(key, group.metrics[key])),
    ...(paper ? [group.published === null ? "" : shown(keys[0], group.published)] : []),
    group.metrics[keys[0]]?.count ?? 0,
  ]));
  for (const group of best.rows) {
    const row = box.querySelector("table").rows[1 + groups.indexOf(group)];
    row.style.cssText = "font-weight: 700; background: #e8f4ee";
    add(row, "td", "best");
  }
  const caution = best.key?.startsWith("test") ? " To choose settings, scan with --validation, and keep the test score for the end." : "";
  if (best.rows.length) add(box, "p", `Best by mean ${words(best.key)}.${caution}`);
  if (byOutput.length) {
    const details = add(box, "details");
    add(details, "summary", "Each output");
    table(details, [...varying, ...byOutput.map(key => key.replace(/^(\w+)\[(.*)\]$/s, (_, score, name) => `${words(score)} of ${name}`))],
      groups.map(group => [...varying.map(name => group.point[name]), ...byOutput.map(key => (group.metrics[key] ? cell("", group.metrics[key]) : ""))]));
  }
}

for (const model of extras.models ?? []) exhibits(section(model.title), model.exhibits);

const failures = study.trials.filter(trial => trial.error);
if (failures.length) table(section("Failed trials"), [...study.axes, "error"], failures.map(trial => [...study.axes.map(name => trial[name]), trial.error]));
table(folded("Shared settings"), ["setting", "value"], Object.entries(study.settings));
