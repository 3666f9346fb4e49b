import type { Code } from '../../../model/diagnostic-table';
import type { Span } from '../../../model/source';
import type { Direction } from '../../../model/technology';

export interface Bounds {
  left: number;
  right: number;
}

export function sizeOf({ left, right }: Bounds): number {
  return Math.abs(left - right) + 1;
}

/** A declared net. Its bits are consecutive from `firstBit`, the rightmost first. */
export interface Net extends Span {
  kind: 'net';
  prefix: string;
  name: string;
  firstBit: number;
  width: number;
  /** Array dimensions first, then the vector's range; empty for a scalar. */
  dimensions: Bounds[];
  direction?: Direction;
  typed: boolean;
}

export interface Constant {
  kind: 'constant';
  value: bigint;
  width?: number;
}

/** A fault in one statement; elaboration reports it and goes on with the next. */
export class Fault extends Error {
  constructor(
    readonly code: Code,
    readonly span: Span,
    message: string,
  ) {
    super(message);
  }
}

/** The names of one module instance, or of one generate block within it. */
export class Environment {
  readonly kind = 'block';
  readonly names = new Map<string, Net | Constant | Environment>();

  constructor(
    /** The path that stands before the names declared here, with its separator. */
    readonly prefix: string,
    readonly scope: number,
    readonly implicitNets: boolean,
    readonly parent?: Environment,
  ) {}

  find(name: string): Net | Constant | Environment | undefined {
    return this.names.get(name) ?? this.parent?.find(name);
  }

  block(name: string): Environment {
    const inner = new Environment(`${this.prefix}${name}.`, this.scope, this.implicitNets, this);
    this.names.set(name, inner);
    return inner;
  }
}
