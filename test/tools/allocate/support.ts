import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { silent } from '../../../server/src/base/progress';
import { Random } from '../../../server/src/base/random';
import { tool } from '../../../server/src/tools/allocate/job/tool';
import { hostWith, NOWHERE, ROOT } from '../../support/host';

export const corpus = (name: string) => readFileSync(join(ROOT, 'test/corpus', `${name}.v`), 'utf8');

const nameFor = (text) => (/^\s*(strict )?(di)?graph\b/m.test(text) ? 'design.dot' : 'design.v');

function call(method, text: string, overrides, others = {}, name = nameFor(text)) {
  return tool[method](
    { files: [resolve(NOWHERE, name)], overrides },
    { host: hostWith({ [name]: text, ...others }), progress: silent },
  );
}

/** Runs the job on Verilog or DOT, by default with little annealing. */
export const run = (text: string, allocate = {}, more = {}) =>
  call('run', text, { allocate: { effort: 0.02, ...allocate }, ...more });
export const runGraph = (text: string) => call('run', text, { allocate: { effort: 0, width: 4 } }, {}, 'design.dot');
export const inspect = (text: string, others = {}) => call('inspect', text, {}, others);

export async function allocated(text: string, allocate = {}, more = {}) {
  const { diagnostics, report, product } = await run(text, allocate, more);
  assert.ok(!diagnostics.hasErrors, `${diagnostics.all.map(({ message }) => message).join('\n')}\n${text}`);
  return { report, product, verilog: product.writers['.v'](), gates: product.writers['.gates.v']() };
}

/** A seeded graph of sums, differences, products and comparisons on words of one width, with state. */
export function randomGraph(seed: number, { operations = 20, width = 8 } = {}) {
  const random = new Random(seed);
  const names = (prefix, count) => Array.from({ length: count }, (_, k) => prefix + k);
  const [inputs, states] = [names('x', 1 + random.below(3)), names('s', 1 + random.below(4))];
  const known = [...inputs, ...states];
  const unread = new Set<string>();
  const pick = () => {
    const name =
      random.below(2) && unread.size > 0 ? [...unread][random.below(unread.size)] : known[random.below(known.length)];
    unread.delete(name);
    return name;
  };
  const constant = () => `${width}'d${1 + 2 * random.below(2 ** (width - 1))}`;
  const wires = names('v', operations).map((name) => {
    const line = `  wire [${width - 1}:0] ${name} = ${pick()} ${'++++---***<'[random.below(11)]} ${random.below(5) ? pick() : constant()};`;
    known.push(name);
    unread.add(name);
    return line;
  });
  const updates = states.map((name) => `  always @(posedge clk) ${name} <= ${pick()};`);
  const outputs = [...new Set([...unread, ...states.slice(1), known.at(-1)])];
  return [
    `module graph${seed}(input clk, input [${width - 1}:0] ${inputs}, output [${width - 1}:0] ${outputs.map((name) => `y${name}`)});`,
    `  reg [${width - 1}:0] ${states.map((name) => `${name} = ${random.below(2) ? 0 : constant()}`)};`,
    ...wires,
    ...updates,
    ...outputs.map((name) => `  assign y${name} = ${name};`),
    'endmodule\n',
  ].join('\n');
}

/** Seeded steps to add to the critical path's, and units. */
function randomSettings(seed: number) {
  const random = new Random(seed);
  const unit = (most) => ({ delay: 1 + random.below(most), pipelined: random.below(2) === 0 });
  const units = { adder: unit(2), multiplier: unit(4), logic: unit(2), shifter: unit(3), selector: unit(2) };
  return { slack: random.below(3) * random.below(8), units: seed % 3 === 0 ? {} : units };
}

export async function allocatedAtRandom(text: string, seed: number) {
  const { slack, units } = randomSettings(seed);
  const { criticalSteps } = (await run(text, { units, steps: 1, effort: 0 })).report;
  return allocated(text, { units, steps: criticalSteps + slack }, { seed });
}
