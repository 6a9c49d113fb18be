// All that is needed to wire a lab and to load its generator, in the lab's own units.
const { bench } = data;
const { loops, expected, instrument } = bench;
const slotSeconds = bench.samplesPerSlot / bench.sampleRate;
const amount = (value, unit, count = 4) => `${digits(value, count)} ${unit}`.trim().replace(/^-/, "−");
const signed = (value, count = 3) => (value < 0 ? "−" : "+") + digits(Math.abs(value), count);
const per = (above, below) => (below ? `${above || "1"}/${below}` : above);
const unitOf = channel => (channel === "drive" ? bench.driveUnit : "V");

document.title = "fitdnn: the bench to build";
add(main, "h1", "The bench to build");
add(main, "p", `${counted(loops.length, "loop")}, slots of ${withPrefix(slotSeconds, "s")}, ${counted(bench.rows, "row")} in ${withPrefix(bench.samples / bench.sampleRate, "s", 3)}`);
warnings(main, data.warnings);

const scoreBox = section("Expected score");
if (expected) {
  addExpected(scoreBox, expected);
  add(scoreBox, "p", `Simulated on ${counted(expected.devices, "bench", "benches")} within the lab file's errors, with its drift and noise, for ${counted(expected.samples, "sample")} of ${expected.of}. `
    + `The spread is one standard deviation. With every number as stated and no noise, it is ${expectedKeys(expected).map(key => scoreFigure(key, expected.ideal[key])).join(", ")}.`);
} else {
  add(scoreBox, "p", "It was not measured. Export rows that have targets, with --devices above 0.");
}

const diagram = section("Signal path", "The generator drives the blue parts. Each loop carries the device's whole output, and adds it to the drive.");
drawBench(diagram, {
  neuron: "", device: "device", source: "drive.csv", into: "drive", from: "output", detector: "oscilloscope",
  readout: counted(data.readoutNodes, "node") + " in a period",
  loops: fewEnough(loops.map((loop, d) => ({ title: loop.name, length: withPrefix(loop.seconds, "s"), channel: `M_${d + 1}` }))),
});

const gainUnit = per(bench.driveUnit, bench.outputUnit);
const fibres = section("Fibres", "A delay is that of the whole round trip. The gain is what reaches the summing point for each unit of the output, with the modulator open.");
table(fibres, ["fibre", "channel", "delay", "gain", "shut at", "open at", "feedback"], loops.map((loop, d) => [
  loop.name, `M_${d + 1}`,
  withPrefix(loop.seconds, "s", 5) + (loop.secondsError ? " ± " + withPrefix(loop.secondsError, "s", 2) : ""),
  `${signed(loop.gain)}${loop.gainError ? " ± " + digits(loop.gainError, 2) : ""} ${gainUnit}`,
  amount(loop.shutAt, "V"), amount(loop.openAt, "V"),
  `${loop.gain * bench.slope < 0 ? "negative" : "positive"} (${signed(loop.gain * bench.slope, 2)})`,
]));

const signs = add(section("Check the signs before you play", "With a wrong sign, the score is worse than guessing."), "ol");
[
  `Shut all loops, and hold the drive at ${amount(bench.driveAtRest, bench.driveUnit)}. The output must rest at ${amount(bench.outputAtRest, bench.outputUnit, 3)}.`,
  `Step the drive up a little. The output must ${bench.slope < 0 ? "fall" : "rise"}, by about ${amount(Math.abs(bench.slope), per(bench.outputUnit, bench.driveUnit), 2)}. If it moves the other way, the device is on its other flank.`,
  `Keep the drive still, and open one loop in a step. The output must at first ${loops.map(loop => loop.gain * bench.slope * bench.outputAtRest < 0 ? "fall" : "rise")
    .map((way, d, all) => (all.every(other => other === way) ? (d ? "" : way) : `${way} for M_${d + 1}`)).filter(Boolean).join(", ")}. If not, that loop's gain has the other sign.`,
].forEach(text => add(signs, "li", text));

const parameters = data.parameters.filter(each => each.knob || each.figure.drift > 0);
if (parameters.length) {
  table(section("Set the device"), ["parameter", "value", "note"], parameters.map(({ name, unit, figure, knob }) => [
    name, amount(figure.value, unit), [knob && "a knob: turn it to this value", figure.drift > 0 && `may drift by ${amount(figure.drift, unit, 2)}`].filter(Boolean).join("; "),
  ]));
}

const firstSeconds = bench.firstRowSample / bench.sampleRate;
const channelBox = section("Channels", `Start all together, at ${withPrefix(bench.sampleRate, "S/s", 7)}. Each file has ${counted(bench.samples, "sample")}, as volts at the port itself.`);
table(channelBox, ["file", "goes to", "lowest", "highest", ...(instrument ? [`for the ${instrument.title}`, "amplitude, peak to peak", "offset"] : [])],
  Object.entries(bench.channels).map(([name, { min, max }], i) => {
    const set = instrument?.channels[name];
    return [name + ".csv", i ? `the modulator of ${loops[i - 1].name}` : "the summing point", amount(min, unitOf(name)), amount(max, unitOf(name)),
      ...(set ? [set.file, amount(set.amplitude, "V", 5), amount(set.offset, "V", 5)] : [])];
  }));
if (instrument) add(channelBox, "p", `${instrument.note} These files follow the maker's documents, and have not been tried on the instrument.`);
add(channelBox, "p", `A burst of ${counted(data.burstSlots, "slot")} marks the start, and ${counted(bench.leadRows, "row")} let the bench settle. Your first row begins after ${counted(bench.firstRowSample, "sample")}, at ${withPrefix(firstSeconds, "s", 6)}, where the picture begins. `
  + "Record all of it. A node is the output at the end of its slot: readout.csv has the times within a period, and the weights that turn the measured output into the prediction.");
const panels = data.signals;
const [timeFactor, timeUnit] = [[1e9, "ns"], [1e6, "µs"], [1e3, "ms"], [1, "s"]].find(([factor]) => factor * slotSeconds < 100 || factor === 1);
chart(channelBox, "channels", 80 * panels.length + 60, {
  tooltip: { trigger: "axis" },
  grid: panels.map((_, i) => ({ left: 130, right: 24, top: 14 + 80 * i, height: 58 })),
  xAxis: panels.map((panel, i) => axis(i === panels.length - 1 ? `time (${timeUnit})` : "",
    { gridIndex: i, min: 0, max: Number((panel.volts.length * slotSeconds * timeFactor).toPrecision(6)), axisLabel: { show: i === panels.length - 1 } })),
  yAxis: panels.map((panel, i) => axis(unitOf(panel.name) ? `${panel.name} (${unitOf(panel.name)})` : panel.name, { gridIndex: i, splitNumber: 2, nameRotate: 0, nameGap: 46 })),
  series: panels.map((panel, i) => ({
    name: panel.name, type: "line", step: "end", symbol: "none", xAxisIndex: i, yAxisIndex: i, lineStyle: { width: 1.2 },
    data: [...panel.volts, panel.volts.at(-1)].map((volts, slot) => [slot * slotSeconds * timeFactor, volts]),
  })),
});

add(folded("The lab file"), "pre", data.lab);
