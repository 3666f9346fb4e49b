import { append, indices } from '../../../base/collections';
import { listed, plural } from '../../../base/wording';
import { ones } from '../../../frontend/dataflow/evaluate';
import { builtInCells } from '../../../frontend/library/built-in';
import { identifier } from '../../../frontend/verilog/identifier';
import { stackComment } from '../../../frontend/verilog/stack';
import { bitLiteral, ONE, portBit, portType, ZERO } from '../../../frontend/verilog/write';
import { type Action, type Bit, STRAIGHT } from '../engine/behaviour';
import { type Datapath, type Feed, type Place, type Sink, stepsOf } from '../engine/datapath';
import { Frame, handshakeOf, moduleName } from './frame';
import { CellSheet, ExpressionSheet, type Term } from './sheet';
import { UNIT_WRITERS } from './units';

/** RTL's signals are compared where their names differ in a number, as `r1` and `r2` do. */
const RTL_WAIVER = '// slicewright: allow irregular (each register and unit has inputs of its own)\n';

/** The datapath as Verilog: like slices, a controller, and the units that lie beside the slices. */
export function writeDatapath(datapath: Datapath, form: 'expressions' | 'cells'): string {
  const { behaviour, places, options } = datapath;
  const handshake = handshakeOf(datapath);
  const { clock, reset, start, ready, done } = handshake;
  const frame = new Frame(datapath, form === 'cells' ? CellSheet : ExpressionSheet, [
    `Written by slicewright allocate: one iteration in ${plural(options.steps, 'step')}, on ${plural(behaviour.width, 'slice')}.`,
    `Hold ${reset} high over a rising edge of ${identifier(clock).trim()}. An edge with ${ready} and ${start} high then begins an iteration.`,
    `Keep the inputs still until ${done} rises, ${plural(options.steps, 'edge')} later; the outputs are valid while it is high.`,
  ]);
  const { top, slice, controller } = frame;
  for (const name of [frame.clock, reset, start]) top.input(name);
  for (const name of [ready, done]) top.output(name);
  for (const port of behaviour.ports) top[port.direction](identifier(port.name), portType(port));

  top.line('');
  places.forEach((place, index) => writePlace(frame, place, index));
  for (const { name, bits } of behaviour.ports)
    if (bits) top.line(`assign ${identifier(name)} = ${outputOf(frame, bits)};`);
  const outer: Record<string, string | undefined> = { ...handshake, clk: frame.clock };
  top.line('');
  top.instance(
    controller.sheet.name,
    frame.own('controller'),
    [...controller.sheet.ports.keys()].map((port) => [port, outer[port] ?? frame.own(port)]),
  );
  for (const bit of indices(slice.ports.size > 0 ? frame.width : 0)) {
    top.line('');
    top.instance(
      slice.name,
      frame.own(`slice${bit}`),
      [...slice.ports.keys()].map((port) => [port, frame.pins.get(port)!(bit)]),
    );
  }
  const sheets = [top, ...(slice.ports.size > 0 ? [slice] : []), controller.sheet, ...frame.parts.values()];
  const text = sheets.map((sheet) => sheet.text()).join('\n');
  const stack = stackComment(
    moduleName(datapath),
    places.map(({ name }) => name),
  );
  return form === 'cells'
    ? `${waiverOf(datapath)}${stack}\n${text}\n${cellModels(text)}`
    : `${RTL_WAIVER}${stack}\n${text}`;
}

/** Where the slices differ on purpose, the comment that keeps that from being warned of. Any other datapath is checked. */
function waiverOf({ behaviour: { width, ports }, places }: Datapath): string {
  const sinks = places.flatMap((place) => place.sinks);
  const constants = [
    ...places.map(({ initial }) => initial ?? 0n),
    ...sinks.flatMap((sink) => [...sink.constants.values()]),
  ];
  const causes = Object.entries({
    constants: constants.some((value) => value !== 0n && value !== ones(width)),
    'moved bits': sinks.some(({ feeds }) => feeds.some(({ wiring }) => wiring !== STRAIGHT)),
    'narrow ports': ports.some((port) => port.width < width),
    multipliers: places.some(({ kind }) => kind === 'multiplier'),
    shifters: places.some(({ kind }) => kind === 'shifter'),
  }).flatMap(([cause, holds]) => (holds ? cause : []));
  return causes.length > 0 ? `// slicewright: allow irregular (${listed(causes, 5)} make the slices differ)\n` : '';
}

function writePlace(frame: Frame, place: Place, index: number): void {
  const { slice, datapath } = frame;
  const { name, kind, sinks, initial } = place;
  slice.heading(name);
  if (kind === 'register') {
    const load = frame.signal(`${name}_load`, [...sinks[0].constants.keys()], initial === undefined ? undefined : true);
    slice.flipFlop(name, writeSink(frame, `${name}_in`, sinks[0], initial), load);
    return;
  }
  sinks.forEach((sink, input) => writeSink(frame, `${name}_${'abc'[input]}`, sink));
  const [steps, ends] = [new Map<Action, number[]>(), new Map<Action, number[]>()];
  datapath.operations.forEach((stay, operation) => {
    if (stay.place !== index) return;
    const { action } = datapath.behaviour.operations[operation];
    for (const step of stepsOf(stay)) append(steps, action, step);
    append(ends, action, stay.last);
  });
  const { pipelined, delay } = datapath.options.units[kind];
  UNIT_WRITERS[kind](frame, { name, result: name, steps, ends, stages: pipelined ? delay : 1 });
}

/** An AND-OR multiplexer. All its constants come in by one more way, which the controller spells out bit by bit. */
function writeSink(frame: Frame, name: string, { feeds, constants }: Sink, initial?: bigint): string {
  const isReset = initial !== undefined;
  const terms = feeds.map((feed): Term => {
    const data = sourceOf(frame, feed);
    const isAlwaysOn = !isReset && feed.steps.length === constants.size;
    return {
      select: isAlwaysOn ? undefined : frame.signal(`${name}_from_${data}`, feed.steps, isReset ? false : undefined),
      data,
    };
  });
  if (initial || [...constants.values()].some(Boolean)) {
    const nets = indices(frame.width).map((bit) => {
      const isSet = (value: bigint): boolean => ((value >> BigInt(bit)) & 1n) === 1n;
      const steps = [...constants].flatMap(([step, value]) => (isSet(value) ? step : []));
      return !isReset && steps.length === constants.size
        ? ONE
        : frame.control(steps, isReset ? isSet(initial) : undefined);
    });
    terms.push({ data: frame.into(`${name}_constant`, (bit) => nets[bit]) });
  }
  return frame.slice.anyOf(name, terms);
}

/** The slice's net for a feed. Bits that change slices do so in the top module. */
function sourceOf(frame: Frame, { from, wiring }: Feed): string {
  const { behaviour, places } = frame.datapath;
  const suffix = wiring === STRAIGHT ? '' : `_wired${wiring}`;
  const through = (name: string, netOf: (bit: number) => string): string =>
    frame.into(name + suffix, (slice) =>
      behaviour.wirings[wiring][slice] < 0 ? ZERO : netOf(behaviour.wirings[wiring][slice]),
    );
  if ('place' in from) {
    const { name } = places[from.place];
    if (wiring === STRAIGHT) return name;
    const bus = frame.outOf(name);
    return through(name, (bit) => `${bus}[${bit}]`);
  }
  const port = behaviour.ports[from.port];
  const name = /^[A-Za-z]\w*$/.test(port.name) && !port.name.includes('_wired') ? `in_${port.name}` : `in${from.port}`;
  return through(name, (bit) => (port.width === 1 ? portBit(port, 0) : bit < port.width ? portBit(port, bit) : ZERO));
}

function outputOf(frame: Frame, bits: Bit[]): string {
  const { places, stays } = frame.datapath;
  const runs: ({ bus: string; low: number; high: number } | string)[] = [];
  for (const bit of bits) {
    const run = runs.at(-1);
    if (typeof bit === 'number') {
      runs.push(bitLiteral(bit));
      continue;
    }
    const bus = frame.outOf(places[stays[bit.value][0].place].name);
    if (typeof run === 'object' && run.bus === bus && run.high === bit.bit - 1) run.high++;
    else runs.push({ bus, low: bit.bit, high: bit.bit });
  }
  const texts = runs.map((run) =>
    typeof run === 'string' ? run : `${run.bus}[${run.high > run.low ? `${run.high}:` : ''}${run.low}]`,
  );
  return texts.length > 1 ? `{${texts.reverse().join(', ')}}` : texts[0];
}

/** What the cells in a text do, for a simulator. */
function cellModels(text: string): string {
  const models = builtInCells()
    .filter(({ name }) => text.includes(`  ${name} `))
    .map(({ name, pins, state }) => {
      const ports = pins.map((pin) => `${pin.direction}${state && pin.function ? ' reg' : ''} ${pin.name}`);
      const body = pins.flatMap((pin) =>
        !pin.function
          ? []
          : state
            ? `always @(posedge ${state.clocked_on}) ${pin.name} <= ${state.next_state};`
            : `assign ${pin.name} = ${pin.function};`,
      );
      return `module ${name} (${ports.join(', ')}); ${body.join(' ')} endmodule`;
    });
  return [
    '// Define SW_CELL_MODELS to simulate this file by itself.',
    '`ifdef SW_CELL_MODELS',
    ...models,
    '`endif',
    '',
  ].join('\n');
}
