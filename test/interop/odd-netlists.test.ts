import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { indices } from '../../server/src/base/collections';
import { Random } from '../../server/src/base/random';
import { writeDef } from '../../server/src/formats/def/write';
import { builtInCells } from '../../server/src/frontend/library/built-in';
import { layOutText, problems, scratch } from '../support/host';
import { trials } from '../support/properties';

const INPUT_BITS = 7;
const MODELS = builtInCells()
  .filter(({ state }) => !state)
  .map(({ name, pins }) => {
    const body = pins.flatMap((pin) =>
      pin.function
        ? `assign ${pin.name} = ${pin.threeState ? `${pin.threeState} ? 1'bz : ` : ''}1'b1 & (${pin.function});`
        : [],
    );
    return `module ${name} (${pins.map((pin) => `${pin.direction} ${pin.name}`)}); ${body.join(' ')} endmodule`;
  })
  .join('\n');

/** A netlist that is legal Verilog and as odd as that allows: in its ranges, signs, widths, net types and drivers. */
function oddNetlist(seed: number) {
  const random = new Random(seed);
  const pick = (items) => items[random.below(items.length)];
  const rarely = (chance = 0.05) => random.next() < chance;
  const declared = (name, width) => {
    const low = pick([0, 0, 1, 5]);
    const bits = indices(width).map((k) => low + k);
    const range = width === 1 && rarely(0.7) ? '' : rarely(0.3) ? `[${low}:${bits.at(-1)}]` : `[${bits.at(-1)}:${low}]`;
    return {
      name,
      width,
      bits: range ? bits.map((bit) => `${name}[${bit}]`) : [name],
      text: `${rarely(0.4) ? 'signed ' : ''}${range} ${name}`,
    };
  };
  const modules: string[] = [];
  const body = (inputs, outputs, depth) => {
    const known = [...inputs];
    const lines: string[] = [];
    const bit = () => (rarely(0.1) ? pick(["1'b0", "1'b1"]) : pick(pick(known).bits));
    const word = () =>
      pick([
        () => pick(known).name,
        () => pick(known).name,
        bit,
        () => `{${bit()}, ${pick(known).name}}`,
        () => `{2{${bit()}}}`,
        () => pick(["2'sb10", "2'b10", "3'd5"]),
      ])();
    const value = () =>
      pick([
        word,
        word,
        () => `~${word()}`,
        () => `${word()} ${pick(['&', '|', '^', '~^', '&&'])} ${word()}`,
        () => `${bit()} ? ${word()} : ${word()}`,
        () => `${pick(['^', '~&', '!'])}${word()}`,
      ])();
    const drive = (net) => {
      const kind = random.below(depth < 2 ? 6 : 4);
      const name = `u${lines.length}`;
      if (kind < 2) lines.push(`assign ${net.name} = ${value()};`);
      else if (kind === 2)
        lines.push(...net.bits.map((one) => `${pick(['nand', 'xor', 'or'])} (${one}, ${bit()}, ${bit()});`));
      else if (kind === 3) {
        const enable = pick(pick(known).bits);
        const pair = (one) => `bufif1 (${one}, ${bit()}, ${enable}); notif0 (${one}, ${bit()}, ${enable});`;
        lines.push(
          ...(rarely(0.4)
            ? net.bits.map(pair)
            : [`sw_nand2 ${name} [${net.width - 1}:0] (.Y(${net.name}), .A(${bit()}), .B({${net.bits.map(bit)}}));`]),
        );
      } else {
        const [a, y] = [declared('a', 1 + random.below(4)), declared('y', 1 + random.below(4))];
        const inner = body([a], [y], depth + 1);
        modules.push(`module m${modules.length} (input ${a.text}, output ${y.text});\n${inner}\nendmodule`);
        lines.push(
          `m${modules.length - 1} ${name} (${rarely(0.5) ? `${value()}, ${net.name}` : `.y(${net.name}), .a(${word()})`});`,
        );
      }
    };
    for (const k of indices(random.below(depth ? 2 : 4))) {
      const net = declared(`n${k}`, 1 + random.below(4));
      const type = rarely(0.15) ? pick(['wand', 'wor', 'tri', 'tri0', 'tri1', 'triand', 'supply1']) : 'wire';
      lines.push(`${type} ${net.text};`);
      if (type !== 'supply1') for (let count = rarely() ? pick([0, 2]) : 1; count > 0; count--) drive(net);
      known.push(net);
    }
    outputs.forEach(drive);
    return lines.join('\n');
  };
  const [inputs, outputs] = [
    [declared('p', 3), declared('q', 3), declared('r', 1)],
    [declared('x', 4), declared('z', 3)],
  ];
  const ports = [
    ...inputs.map(({ text }) => `input ${text}`),
    ...outputs.map(({ text }) => `output ${text}`),
    'output w',
  ];
  const top = `module top (${ports.join(', ')});\n${body(inputs, outputs, 0)}\nnot (w, r);\nendmodule`;
  return { text: [...modules, top].join('\n'), inputs, outputs };
}

/** The circuit of a DEF, taken from its text alone, with the source's ports. */
function circuitOf(def: string, inputs, outputs) {
  const items = (name) => def.split(`\n${name} `)[1].split(`END ${name}`)[0].split('\n- ').slice(1);
  const cells = new Map(
    items('COMPONENTS')
      .filter((item) => !item.includes('SOURCE DIST'))
      .map((item) => [item.split(' ')[0], { type: item.split(' ')[1], pins: [] }]),
  );
  const lines = items('NETS').flatMap((item, k) => {
    const ends = [...item.split('+ ROUTED')[0].matchAll(/\( (\S+) (\S+) \)/g)];
    for (const [, cell, pin] of ends) cells.get(cell)?.pins.push(`.${pin}(net${k})`);
    const level = { vdd: "1'b1", gnd: "1'b0" }[item.split(/\s/)[0]];
    const joins = ends
      .filter(([, cell]) => cell === 'PIN')
      .map(([, , port]) => (/^[pqr]/.test(port) ? `assign net${k} = ${port};` : `assign ${port} = net${k};`));
    return [`wire net${k}${level ? ` = ${level}` : ''};`, ...joins];
  });
  const ports = [
    ...inputs.map(({ text }) => `input ${text}`),
    ...outputs.map(({ text }) => `output ${text}`),
    'output w',
  ];
  const instances = [...cells.values()].map(({ type, pins }, k) => `${type} c${k} (${pins});`);
  return `module built (${ports.join(', ')});\n${[...lines, ...instances].join('\n')}\nendmodule`;
}

/** The input patterns at which the two differ, or the source is neither 0 nor 1. */
function differences(source: string, built: string) {
  const folder = scratch();
  const ports = (y) => `(i[6:4], i[3:1], i[0], ${y}[7:4], ${y}[3:1], ${y}[0])`;
  const bench = `module bench; reg [${INPUT_BITS}:0] i; wire [7:0] wanted, got; top a ${ports('wanted')}; built b ${ports('got')};
    initial for (i = 0; i < ${1 << INPUT_BITS}; i = i + 1) #1 if (got !== wanted || ^wanted === 1'bx) $display("%b: %b, not %b", i, got, wanted); endmodule`;
  writeFileSync(join(folder, 'all.v'), [MODELS, source, built, bench].join('\n'));
  execFileSync('iverilog', ['-s', 'bench', '-o', 'run', 'all.v'], { cwd: folder, stdio: 'pipe' });
  return execFileSync('vvp', ['-n', 'run'], { cwd: folder, encoding: 'utf8' }).split('\n').filter(Boolean);
}

describe('odd but legal netlists', () => {
  it('property: a layout that is called good behaves in Icarus as its source does', async () => {
    const counts = { compared: 0, refused: 0 };
    await fc.assert(
      fc.asyncProperty(fc.noShrink(fc.noBias(fc.nat())), async (seed) => {
        const { text, inputs, outputs } = oddNetlist(seed);
        const { analysis, result } = await layOutText(text, { utilisation: 0.7 });
        const said = problems(analysis).filter((problem) => !/width|unloaded|feed-through|regularity/.test(problem));
        assert.deepEqual(
          said.filter((problem) => !/multiple-drivers|undriven|verilog\/unsupported/.test(problem)),
          [],
          text,
        );
        counts[said.length > 0 ? 'refused' : 'compared']++;
        if (said.length === 0)
          assert.deepEqual(differences(text, circuitOf(writeDef(result.db), inputs, outputs)).slice(0, 2), [], text);
      }),
      trials(120),
    );
    assert.ok(counts.compared > 3 * counts.refused && counts.refused > 0, JSON.stringify(counts));
  });

  it('are told from a layout with two pins exchanged', async () => {
    const { text, inputs, outputs } = oddNetlist(1);
    const def = writeDef((await layOutText(text)).result.db).replace(
      /PIN (w|x\[\d\]) \)/g,
      (_, port) => `PIN ${port === 'w' ? outputs[0].bits[0] : port === outputs[0].bits[0] ? 'w' : port} )`,
    );
    assert.notDeepEqual(differences(text, circuitOf(def, inputs, outputs)), []);
  });
});
