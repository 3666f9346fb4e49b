import type { Code } from '../../base/diagnostics/table';
import type { Span } from '../../base/source';
import { grouped } from '../../base/wording';
import type { Direction } from '../../db/technology';

export interface Bounds {
  left: number;
  right: number;
}

export function sizeOf({ left, right }: Bounds): number {
  return Math.abs(left - right) + 1;
}

/** The index that is so many places from the right. */
export function indexAt({ left, right }: Bounds, place: number): number {
  return right + (left >= right ? place : -place);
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
  signed: boolean;
}

/** What an expression is by itself, before its surroundings widen it. */
export interface Format {
  width: number;
  signed: boolean;
  /** Whether its author chose the width. That of a plain `5` is 32 only by default. */
  sized: boolean;
}

export interface Constant extends Format {
  kind: 'constant';
  /** Below zero only if it is signed. */
  value: bigint;
  /** How its bits are numbered, if not down to 0. */
  bounds?: Bounds;
}

/** A fault in one statement; elaboration reports it and goes on with the next. */
export class Fault extends Error {
  constructor(
    readonly code: Code,
    readonly span: Span,
    message: string,
    /** More to say, which is dear to work out. */
    readonly hint?: () => string,
  ) {
    super(message);
  }
}

/** The design is past a limit, and elaboration is given up. */
export class TooLarge extends Error {
  constructor(
    limit: number,
    what: string,
    readonly span?: Span,
  ) {
    super(`A design may expand to ${grouped(limit)} ${what} at most.`);
  }
}

/** Runs a step, and deals with its `Fault` if it has one. */
export type Attempt = (step: () => void) => void;

export const ignoreFault: Attempt = (step) => {
  try {
    step();
  } catch (error) {
    if (!(error instanceof Fault)) throw error;
  }
};

/** Blocks are listed beside nets, and the space keeps block `b[0]` apart from the escaped net `\b[0]`. */
export function blockKey(name: string): string {
  return ` ${name}`;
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
    /** A generate block's name within its parent. */
    readonly name = '',
  ) {}

  find(name: string): Net | Constant | Environment | undefined {
    return this.names.get(name) ?? this.parent?.find(name);
  }

  block(name: string): Environment {
    return new Environment(`${this.prefix}${name}.`, this.scope, this.implicitNets, this, name);
  }
}
