// What a model does on its test data.
function picture(parent, image, base64, description) {
  const bytes = atob(base64);
  const element = add(parent, "img");
  element.alt = description;
  element.src = bitmap(image.width, image.height, (x, y) =>
    [0, 1, 2].map(c => bytes.charCodeAt((y * image.width + x) * image.channels + (c % image.channels))));
}

function confusionChart(parent, { classes, confusion }) {
  const totals = confusion.map(row => row.reduce((a, b) => a + b, 0));
  const cells = confusion.flatMap((row, y) => row.map((count, x) => {
    const share = Math.sqrt(count / Math.max(1, totals[y]));
    return { value: [x, y, count, share], label: { color: share > 0.6 ? "#fff" : "#1d2330" } };
  }));
  const labels = { interval: classes.length > 30 ? "auto" : 0, width: 70, overflow: "truncate", fontSize: 11 };
  const side = (name, more) => ({ type: "category", data: classes, name, nameLocation: "middle", axisTick: { show: false }, ...more });
  parent.style.maxWidth = "720px";
  chart(parent, "confusion", Math.min(640, 220 + 26 * classes.length), {
    grid: { left: 96, right: 4, top: 8, bottom: 92 },
    xAxis: side("predicted class", { nameGap: 74, axisLabel: { ...labels, rotate: 60 } }),
    yAxis: side("true class", { nameGap: 82, inverse: true, axisLabel: labels }),
    visualMap: { show: false, dimension: 3, min: 0, max: 1, inRange: { color: ["#ffffff", "#005a8f"] } },
    tooltip: { formatter: ({ value: [x, y, count] }) => `${classes[y]} taken for ${classes[x]}: ${count}` },
    series: [{
      type: "heatmap", data: cells, progressive: 0,
      label: { show: classes.length <= 20, fontSize: classes.length > 10 || innerWidth < 500 ? 9 : 11, formatter: cell => String(cell.value[2] || "") },
    }],
  });
}

function mistakes(parent, { image, classes, mistakes }) {
  add(parent, "p", mistakes.length ? "The mistakes with the highest loss, worst first:" : "There were no mistakes.");
  if (!image) {
    if (mistakes.length) table(parent, ["sample", "true class", "predicted"], mistakes.map(m => [m.name, classes[m.label], classes[m.prediction]]));
    return;
  }
  const gallery = add(parent, "div", "", "gallery");
  for (const mistake of mistakes) {
    const figure = add(gallery, "figure");
    figure.title = mistake.name;
    picture(figure, image, mistake.pixels, classes[mistake.label]);
    add(figure, "figcaption", `${classes[mistake.label]}\n→ ${classes[mistake.prediction]}`);
  }
}

function fitChart(parent, { fit, oneInput }) {
  const points = oneInput ? [...fit].sort((a, b) => a[0] - b[0]) : fit;
  chart(parent, "fit", 300, {
    legend: { show: oneInput },
    xAxis: axis(oneInput ? "input" : "first target", { axisLine: { onZero: false } }),
    ...upright("output", { axisLine: { onZero: false } }),
    series: oneInput
      ? [{ name: "target", type: "scatter", symbolSize: 4, data: points.map(p => [p[0], p[1]]) },
         { name: "network", type: "line", symbol: "none", lineStyle: { width: 1.5 }, data: points.map(p => [p[0], p[2]]) }]
      : [{ type: "scatter", symbolSize: 5, data: points.map(p => [p[1], p[2]]) }],
  });
}

function exhibits(parent, found) {
  if (found.confusion) confusionChart(add(parent, "div"), found);
  if (found.mistakes) mistakes(parent, found);
  if (found.fit) fitChart(parent, found);
  if (found.series) seriesCharts(parent, found.series);
  if (found.freeRuns) freeRunCharts(parent, found.freeRuns);
  if (found.denoised) {
    add(parent, "p", "From top to bottom: the original, the noisy input, and the network's output.");
    const gallery = add(parent, "div", "", "gallery");
    for (const three of found.denoised) {
      const figure = add(gallery, "figure");
      three.forEach((pixels, i) => picture(figure, found.image, pixels, ["original", "noisy", "denoised"][i]));
    }
  }
}
