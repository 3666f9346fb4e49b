import assert from 'node:assert/strict';

/**
 * Counts the figures of the report in the text of `-o x.v`, from the slice module's statements and what the top module
 * connects to its ports. It shares nothing with the product, and trusts no name of a net.
 */
export function recount(verilog: string) {
  const modules = verilog.replace(/\/\/.*/g, '').split('endmodule');
  const [top, slice] = ['datapath', 'slice'].map((part) =>
    modules.find((text) => new RegExp(`module \\w+_${part} `).test(text)),
  );
  const instances = (part) =>
    [...top.matchAll(new RegExp(`\\w+_${part} \\w+ \\(([^;]*)\\);`, 'g'))].map(([, pins]) =>
      Object.fromEntries(
        [...pins.matchAll(/\.(\w+)\(([^)]*)\)/g)].map(([, pin, net]) => [pin, net.replace(/\[.*/, '')]),
      ),
    );
  const slices = instances('slice');
  const controls = new Set(["1'b0", "1'b1", ...Object.values(instances('controller')[0])]);
  const isData = (net) => !(net in slices[0]) || slices.some((pins) => !controls.has(pins[net]));
  const pinOn = (bus) => Object.keys(slices[0]).find((pin) => slices[0][pin] === bus);
  const assigned = new Map([...slice.matchAll(/assign (\w+) = ([^;]*);/g)].map(([, net, value]) => [net, value]));

  const pipelineEnd = (net) => {
    const stage = new RegExp(`clk\\) (\\w+) <= ${net};`).exec(slice);
    return stage ? pipelineEnd(stage[1]) : net;
  };

  // Each block: where it stands in the text, the net that it drives, and the nets that it reads.
  const registers = [...slice.matchAll(/always @\(posedge clk\) if \(\w+\) (\w+) <= (\w+);/g)].map(
    ({ index, 1: output, 2: input }) => ({ index, output, inputs: [input] }),
  );
  const adders = [...slice.matchAll(/assign \{\w+, (\w+)\} = (\w+) \+ (\w+) \+ \w+;/g)].map(
    ({ index, 1: sum, 2: a, 3: b }) => ({
      index,
      output: pipelineEnd([...assigned].find(([, value]) => value.endsWith(` : ${sum}`))?.[0] ?? sum),
      inputs: [a, /^(\w+) \^ \w+$/.exec(assigned.get(b))?.[1] ?? b],
    }),
  );
  const multipliers = instances('multiplier').map(({ a, b, y }) => {
    const { index, 1: output } = new RegExp(`assign (\\w+) = ${pinOn(y)};`).exec(slice);
    return { index, output, inputs: [pinOn(a), pinOn(b)] };
  });
  const blocks = [...registers, ...adders, ...multipliers].sort((a, b) => a.index - b.index);

  const sourcesOf = (net) =>
    assigned
      .get(net)
      .split('|')
      .flatMap((term) => {
        assert.match(term, /^\s*[\w']+( & \w+)?\s*$/);
        return term
          .split('&')
          .map((name) => name.trim())
          .filter((name) => name !== "1'b0" && isData(name));
      });
  const fanIns = blocks.flatMap(({ inputs }) => inputs.map((net) => sourcesOf(net).length));
  const rankOf = (net) =>
    blocks.findIndex(
      ({ output }) => output === net || slices.some((pins) => net in pins && pins[net] === pins[output]),
    );
  const wires = blocks
    .flatMap(({ inputs }, to) => inputs.flatMap(sourcesOf).map((net) => [rankOf(net), to]))
    .filter(([from]) => from >= 0);
  const crossing = (cut) => new Set(wires.filter(([from, to]) => from <= cut !== to <= cut).map(([from]) => from)).size;
  const total = (counts) => counts.reduce((a, b) => a + b, 0);
  return {
    units: {
      ...(adders.length && { adder: adders.length }),
      ...(multipliers.length && { multiplier: multipliers.length }),
    },
    registers: registers.length,
    muxInputs: total(fanIns.filter((count) => count > 1)),
    wires: total(fanIns),
    tracks: Math.max(...blocks.map((_, cut) => crossing(cut))),
    longestWire: Math.max(0, ...wires.map(([from, to]) => Math.abs(from - to))),
  };
}

export function figuresOf({ units, registers, muxInputs, wires, tracks, longestWire }) {
  return { units, registers, muxInputs, wires, tracks, longestWire };
}
