/** What every writer of Verilog spells in the same way. */
import type { DataflowPort } from '../dataflow/dataflow';
import { identifier } from './identifier';

export function bitLiteral(bit: number): string {
  return `1'b${bit}`;
}

export const [ZERO, ONE] = [0, 1].map(bitLiteral);

/** An unsized number may be cut to 32 bits, so a larger one is given its size. */
export function integerLiteral(value: bigint): string {
  const size = value < 0n ? -value : value;
  return size < 2n ** 31n ? String(value) : `${value < 0n ? '-' : ''}${size.toString(2).length + 1}'sd${size}`;
}

/** What stands between a port's direction and its name, such as ` signed [7:0]`. */
export function portType({ signed, range }: Pick<DataflowPort, 'signed' | 'range'>): string {
  return `${signed ? ' signed' : ''}${range ? ` [${range.left}:${range.right}]` : ''}`;
}

/** A bit of a port, counted from its least significant. */
export function portBit({ name, range }: Pick<DataflowPort, 'name' | 'range'>, bit: number): string {
  return range ? `${identifier(name)}[${range.right + (range.left < range.right ? -bit : bit)}]` : identifier(name);
}

export interface ModuleText {
  comments: string[];
  /** As it is to be written. */
  name: string;
  /** Each of these is a declaration, without its comma. */
  parameters?: string[];
  ports: string[];
  /** Not yet indented. */
  body: string[];
}

export function writeModule({ comments, name, parameters = [], ports, body }: ModuleText): string {
  return [
    ...comments.map((line) => `// ${line}`),
    `module ${name} ${parameters.length > 0 ? `#(${parameters.join(', ')}) ` : ''}(`,
    ports.map((port) => `  ${port}`).join(',\n'),
    ');',
    ...body.map((line) => line && `  ${line}`),
    'endmodule\n',
  ].join('\n');
}
