import { bitLiteral, ONE, ZERO } from '../../../frontend/verilog/write';
import type { Mapping } from '../map';
import { type Flop, GROUND, SUPPLY } from '../netlist';
import { Shell } from './shell';

/** Plain Verilog with one assignment for each LUT and each carry, and its tile in an attribute. */
export function writeLuts(mapping: Mapping): string {
  const { netlist, cellOf, target, pipeline } = mapping;
  const shell = new Shell(mapping);
  const place = (net: number): string => `(* LOC = "X${cellOf[net]!.x}Y${cellOf[net]!.y}" *)`;
  const logic = netlist.gates.flatMap((gate, net) => (cellOf[net] && gate.kind !== 'flop' ? [{ ...gate, net }] : []));
  const body = [
    ...netlist.flops.map(
      ({ output, initial }) => `${place(output)} reg ${shell.nameOf(output)} = ${bitLiteral(initial)};`,
    ),
    ...logic.map(({ net }) => `${place(net)} wire ${shell.nameOf(net)};`),
    ...logic.map(({ net, table, inputs }) => `assign ${shell.nameOf(net)} = ${expression(table, inputs, shell)};`),
    ...netlist.flops.map((flop) => process(flop, shell)),
  ];
  const comments = [`Mapped by Slicewright to its model of ${target.name}. No vendor tool has checked that model.`];
  if (pipeline)
    comments.push(
      `Latency ${pipeline.latency}: one cycle of the source takes this many clock cycles, through which the inputs must hold.`,
    );
  if (pipeline?.addedClock !== undefined)
    comments.push(
      `The source has no registers; those that were inserted take the clock ${shell.nameOf(pipeline.addedClock)}.`,
    );
  return shell.around(comments, body);
}

/** As nested choices, so that an unknown input that does not matter leaves the output known. */
function expression(table: number, inputs: number[], shell: Shell): string {
  if (inputs.length === 0) return bitLiteral(table & 1);
  const half = 1 << (inputs.length - 1);
  const [no, yes] = [table, table >> half].map((part) => expression(part, inputs.slice(0, -1), shell));
  const net = inputs[inputs.length - 1];
  if (yes === no || net <= SUPPLY) return net === GROUND ? no : yes;
  const input = shell.nameOf(net);
  if (yes === ONE && no === ZERO) return input;
  return yes === ZERO && no === ONE ? `~${input}` : `(${input} ? ${yes} : ${no})`;
}

function process({ output, data, clock, falling, enable, reset, resetsTo }: Flop, shell: Shell): string {
  const [q, d, c, e, r] = [output, data, clock, enable, reset].map((net) => shell.nameOf(net));
  const edge = `${falling ? 'negedge' : 'posedge'} ${c}`;
  const load = `${enable === SUPPLY ? '' : `if (${e}) `}${q} <= ${d};`;
  return reset === GROUND
    ? `always @(${edge}) ${load}`
    : `always @(${edge} or posedge ${r}) if (${r}) ${q} <= ${bitLiteral(resetsTo)}; else ${load}`;
}
