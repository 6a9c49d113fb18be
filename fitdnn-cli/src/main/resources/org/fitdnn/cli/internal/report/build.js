// All that is needed to build a bench and to load its generator.
const { bench, loops } = data;
const { budget, expected } = bench;
const metresPerSlot = budget.slotSeconds / data.secondsPerMetre;
// A length is shown down to a tenth of its tolerance.
const decimals = Math.max(0, Math.min(9, 1 - Math.floor(Math.log10(metresPerSlot * (data.tolerance || 0.02)))));
const inFibre = bench.medium === "fibre";
const line = inFibre ? "fibre" : "delay line";
const length = loop => (inFibre ? (loop.slots * metresPerSlot).toFixed(decimals) + " m" : withPrefix(loop.slots * budget.slotSeconds, "s"));
const decibels = value => (Math.round(100 * value) / 100 + 0).toFixed(2) + " dB";

document.title = "fitdnn: the bench to build";
add(main, "h1", "The bench to build");
add(main, "p", `${counted(data.neurons, data.name + " neuron")}, ${counted(loops.length, "loop")}, slots of ${withPrefix(budget.slotSeconds, "s")}, ${withPrefix(budget.inferencesPerSecond, "", 3).trim()} inferences per second`);

warnings(main, bench.warnings);

const scoreBox = section("Expected score");
if (expected) {
  if (bench.testFittedShare) warnings(scoreBox, [`the model was fitted on ${Math.round(100 * bench.testFittedShare)} % of the test rows, so this score is too good for new data.`]);
  addExpected(scoreBox, expected);
  add(scoreBox, "p", `Simulated on ${counted(expected.devices, "device")} of the profile at the end of this page, for ${expected.samples.toLocaleString("en")} test samples`
    + (data.oneSeries ? ". " : `, with no reset and a pause of ${counted(bench.pause, "slot")} after each. `)
    + `Ideal and from rest, the model has ${expectedKeys(expected).map(key => scoreFigure(key, expected.ideal[key])).join(", ")}. For all those samples J has a full scale of ${digits(expected.inputRange)}, in the model's units.`);
} else {
  add(scoreBox, "p", "It was not measured. Export again with --data or --task, and with --devices above 0.");
}

const diagram = section("Signal path", "The generator drives the blue parts. The loops' outputs are added to J and b.");
for (let k = 0; k < data.neurons; k++) {
  const own = loops.flatMap((loop, d) => (loop.from === k ? [{ title: `${line} ${d + 1}`, length: length(loop), channel: `M_${d + 1}`, elsewhere: loop.to === k ? "" : `to neuron ${loop.to + 1}` }] : []));
  drawBench(diagram, {
    neuron: data.name,
    suffix: data.neurons > 1 ? `neuron ${k + 1}` : "",
    amplifier: "at least " + decibels(budget.amplifierGainDb),
    readout: counted(data.readoutNodes, "node") + (data.neurons > 1 ? " in all" : ""),
    loops: fewEnough(own),
  });
}
if (data.firstOrder) add(diagram, "p", `The neuron is a low-pass with a time constant of ${withPrefix(bench.timeUnit / bench.alpha, "s")} behind its nonlinearity.`);
if (data.point) add(diagram, "p", `Operating point: ${data.point}. The loops must carry the output less its offset, so subtract that before the splitter.`);
add(diagram, "p", `A node is read at the end of its slot; readout.csv has the times and the weights. One input takes ${withPrefix(budget.latencySeconds, "s")}.`);

if (loops.length) {
  const offsets = data.profile["loops.delay-offsets"]?.split(",");
  const several = data.neurons > 1;
  const tolerance = withPrefix(data.tolerance * budget.slotSeconds, "s", 2);
  const fibres = section(inFibre ? "Fibres" : "Delay lines", `A delay is that of the whole round trip, so take the amplifier, the modulator and the leads off its ${line}.`
    + (inFibre ? ` Lengths are nominal, at ${digits(data.secondsPerMetre * 1e9)} ns/m: measure each delay.` : "")
    + (data.tolerance > 0 ? ` The tolerance is the standard deviation that the score allows for, ${data.tolerance} slot.` : " The score allows for no error beyond the measured ones."));
  table(fibres, [line, ...(several ? ["from neuron", "to neuron"] : []), "slots", "delay", ...(inFibre ? ["length"] : []), "tolerance", ...(offsets ? ["measured error (slots)"] : [])],
    loops.map((loop, d) => [d + 1, ...(several ? [loop.from + 1, loop.to + 1] : []), loop.slots, withPrefix(loop.slots * budget.slotSeconds, "s", 7), ...(inFibre ? [length(loop)] : []),
      "± " + (inFibre ? `${withPrefix(data.tolerance * metresPerSlot, "m", 2)} (${tolerance})` : tolerance), ...(offsets ? [offsets[d]] : [])]));
  const idle = loops.filter(loop => !loop.opens).length;
  if (idle) warnings(fibres, [`no slot ever opens ${idle === loops.length ? "any" : idle} of these loops. A loop that stays shut need not be built.`]);

  const net = budget.amplifierGainDb - budget.splittingLossDb - budget.fibreLossDb;
  const meaning = inFibre ? "Decibels are those of optical power, 10 log₁₀ of a ratio of x." : "Decibels are those of a voltage, 20 log₁₀ of a ratio of x.";
  table(section("Amplifier", `${meaning} Add the losses of your modulators, couplers and connectors.`), ["to make up for", "gain"], [
    ...(inFibre ? [["the split into the loops", decibels(budget.splittingLossDb)], ["the longest fibre", decibels(budget.fibreLossDb)]] : []),
    [`a loop gain of up to ${digits(10 ** (net / (inFibre ? 10 : 20)), 3)}`, decibels(net)],
    ["in all, at least", decibels(budget.amplifierGainDb)],
  ]);
  const extinction = Number(data.profile["modulator.extinction-db"]);
  if (extinction) {
    add(main.lastChild, "p", `A shut modulator may pass ${digits(10 ** (-extinction / 10), 2)} of what an open one does. `
      + (inFibre ? `That is ${decibels(extinction)} of optical power.` : `That is ${decibels(2 * extinction)} in voltage, which is twice the profile's modulator.extinction-db.`));
  }
}

const channels = Object.entries(bench.channels);
const inDeviceUnits = channels.some(([, scale]) => scale.device);
const channelBox = section("Channels", `Play all at ${withPrefix(bench.sampleRate, "S/s", 7)}, which is ${digits(bench.samplesPerSlot)} samples in a slot, with ${bench.bits} bits. Each file has ${counted(bench.samples, "sample")}, for ${counted(data.inputs, "input")}. `
  + "A code stands for offset + step · code. marker.csv is 1 in the first slot of each input."
  + (inDeviceUnits ? " In the device's units b includes the operating point's bias, and M is drive per output." : " This neuron has no units but the model's.")
  + (loops.length ? " M is the gain of the whole loop, with its sign, and not the volts at a modulator: undo the modulator's curve yourself, or train with --lab." : ""));
table(channelBox, ["file", "codes", "offset", "step", "at the highest code", ...(inDeviceUnits ? ["offset, step in the model's units"] : [])], channels.map(([name, scale]) => {
  const { offset, step, unit = "" } = scale.device ?? scale;
  return [name + ".csv", `0 to ${scale.highestCode}`, ...[offset, step, offset + step * scale.highestCode].map(value => `${digits(value, 5)} ${unit}`),
    ...(inDeviceUnits ? [`${digits(scale.offset, 5)}, ${digits(scale.step, 5)}`] : [])];
}));
if (channels.some(([name, scale]) => name.startsWith("M") && scale.offset < 0)) {
  warnings(channelBox, ["these modulators need gains of both signs. For ones that only attenuate, train with --hardware passive."]);
}
const panels = data.signals;
chart(channelBox, "channels", 70 * panels.length + 60, {
  tooltip: { trigger: "axis" },
  grid: panels.map((_, i) => ({ left: 130, right: 18, top: 14 + 70 * i, height: 50 })),
  xAxis: panels.map((panel, i) => axis(i === panels.length - 1 ? "slot" : "", { gridIndex: i, min: 0, max: panel.codes.length, axisLabel: { show: i === panels.length - 1 } })),
  yAxis: panels.map((panel, i) => {
    const max = bench.channels[panel.name].highestCode;
    return axis(panel.name, { gridIndex: i, min: 0, max, interval: max, nameRotate: 0, nameGap: 50 });
  }),
  series: panels.map((panel, i) => ({ name: panel.name, type: "line", step: "end", symbol: "none", xAxisIndex: i, yAxisIndex: i, lineStyle: { width: 1.2 }, data: [...panel.codes, panel.codes.at(-1)].map((code, slot) => [slot, code]) })),
});

table(section("Profile", "What the bench is taken to be, in the model's units. All else is ideal."), ["key", "value"],
  Object.entries(data.profile).map(([key, value]) => [key, Number.isFinite(Number(value)) ? digits(Number(value), 5) : value]));
