import { getOrMake, sum } from '../../base/collections';
import { LIMITS } from '../../base/limits';
import type { Span } from '../../base/source';
import { forEachPlain, HEAD } from '../verilog/plain-run';
import type { Declaration, Expression, Instance, Module } from '../verilog/syntax';
import { boundsOf } from './constant';
import { dimensionsOf } from './declare';
import { Environment, Fault, ignoreFault, sizeOf, TooLarge } from './environment';
import { bitwiseOperands, formatOf, isLogic } from './format';
import { type Concrete, Generator } from './generate';
import { addDefparam, type Defparams, type Overrides, parameterOverrides, variantKey } from './parameters';

const MEASURES = {
  netlistInstances: 'instances',
  netBits: 'net bits',
  connections: 'connections',
  generateSteps: 'turns of generate loops',
};

/** No more than a module expands to. `depth` is that of the modules within it. */
type Size = Record<keyof typeof MEASURES | 'depth', number>;

/** Instances of one module with the same parameters. */
interface Use {
  module: Module;
  overrides: Overrides;
  instances: Set<Instance>;
  count: number;
}

/**
 * Sizes a design before anything is built, going through each module once for each set of parameters. Throws `TooLarge`
 * if it is past a limit. Returns the instances by which a module would hold itself, each with its fault.
 * `expands` gives the module that an instance of this type is flattened from, if there is one.
 */
export function takeCensus(top: Module, expands: (type: string) => Module | undefined): Map<Instance, Fault> {
  const census = new Census(expands);
  census.sizeOf(top, new Map(), top.name);
  return census.recursive;
}

class Census {
  readonly recursive = new Map<Instance, Fault>();
  private readonly sizes = new Map<string, Size>();
  private readonly generator = new Generator(ignoreFault);
  /** The modules being sized: a module may hold itself only with other parameters. */
  private readonly open: { module: Module; key: string }[] = [];

  constructor(private readonly expands: (type: string) => Module | undefined) {}

  sizeOf(module: Module, overrides: Overrides, key: string): Size {
    const { size, uses } = this.contents(module, overrides);
    this.open.push({ module, key });
    for (const [innerKey, use] of uses) {
      if (this.cutsRecursion(use, innerKey)) continue;
      const [instance] = use.instances;
      const inner = this.sizes.get(innerKey) ?? this.sizeOfNew(use, innerKey, instance);
      // A recursion with no end shows only at its bottom.
      if (this.recursive.has(instance)) continue;
      size.depth = Math.max(size.depth, inner.depth + 1);
      if (size.depth > LIMITS.nesting) throw tooDeep(instance);
      for (const measure of Object.keys(MEASURES) as (keyof typeof MEASURES)[])
        grow(size, measure, use.count * inner[measure], instance);
    }
    this.open.pop();
    this.sizes.set(key, size);
    return size;
  }

  private sizeOfNew({ module, overrides }: Use, key: string, instance: Instance): Size {
    if (this.open.length > LIMITS.nesting) throw tooDeep(instance);
    if (this.sizes.size > LIMITS.moduleVariants)
      throw new TooLarge(LIMITS.moduleVariants, 'different modules or sets of parameters', instance);
    return this.sizeOf(module, overrides, key);
  }

  private cutsRecursion({ module, instances }: Use, key: string): boolean {
    const { open, recursive } = this;
    const endless = open.length >= LIMITS.nesting;
    if (open.some((one) => one.key === key || (endless && one.module === module))) {
      const names = [...new Set(open.map((one) => one.module.name))];
      const cycle = [...names.slice(names.indexOf(module.name)), module.name].join(' holds ');
      const message = `${module.name} is instantiated inside itself: ${cycle}.`;
      for (const instance of instances) recursive.set(instance, new Fault('netlist/recursion', instance.type, message));
    }
    return [...instances].every((instance) => recursive.has(instance));
  }

  /** What the module itself holds, and the modules that it uses. Faults are left for elaboration to report. */
  private contents(module: Module, overrides: Overrides): { size: Size; uses: Map<string, Use> } {
    const size: Size = { netlistInstances: 0, netBits: 0, connections: 0, generateSteps: 0, depth: 0 };
    const inner: { instance: Instance; environment: Environment; defparams: Defparams; count: number }[] = [];
    const open = (environment: Environment): ((item: Concrete) => void) => {
      const defparams: Defparams = new Map();
      const count = (instance: Instance): void => {
        const copies = instance.array ? sizeOf(boundsOf(instance.array, environment)) : 1;
        grow(size, 'netlistInstances', copies, instance);
        if (!instance.primitive && this.expands(instance.type.name))
          inner.push({ instance, environment, defparams, count: copies });
      };
      const visit = (item: Concrete): void => {
        if (item.kind === 'declaration') grow(size, 'netBits', declare(item, environment), item);
        else if (item.kind === 'defparam') addDefparam(defparams, item);
        else if (item.kind === 'instance') count(item);
        else if (item.kind === 'assign') {
          const { width } = formatOf(item.target, environment);
          grow(size, 'connections', width, item);
          grow(size, 'netlistInstances', width * gatesABit(item.value, environment), item);
        } else {
          const { symbols, records } = item;
          forEachPlain(item, (at) => {
            if (this.expands(symbols[records.data[at + HEAD.type]]))
              count(item.instanceAt(records.data[at + HEAD.start]));
            else grow(size, 'netlistInstances', 1, module);
          });
        }
      };
      return (item) => ignoreFault(() => visit(item));
    };
    const before = this.generator.steps;
    this.generator.expand(module.items, new Environment('', 0, true), open, overrides);
    size.generateSteps = this.generator.steps - before;

    const uses = new Map<string, Use>();
    for (const { instance, environment, defparams, count } of inner) {
      ignoreFault(() => {
        const used = this.expands(instance.type.name)!;
        const given = parameterOverrides(instance, used, environment, defparams);
        const use = getOrMake(uses, variantKey(used, given), () => ({
          module: used,
          overrides: given,
          instances: new Set(),
          count: 0,
        }));
        use.instances.add(instance);
        use.count += count;
      });
    }
    return { size, uses };
  }
}

function grow(size: Size, measure: keyof typeof MEASURES, by: number, cause: Span): void {
  if ((size[measure] += by) > LIMITS[measure]) throw new TooLarge(LIMITS[measure], MEASURES[measure], cause);
}

function tooDeep(instance: Instance): TooLarge {
  return new TooLarge(LIMITS.nesting, 'levels of modules', instance);
}

/** Makes a vector's width known, and returns how many bits are new. A name that is not known counts as one bit anyway. */
function declare(declaration: Declaration, environment: Environment): number {
  const dimensions = dimensionsOf(declaration, environment);
  const { name, start, end, direction } = declaration;
  // A port may be declared twice.
  if (dimensions.length === 0) return direction ? 0 : 1;
  if (environment.names.has(name)) return 0;
  const width = dimensions.reduce((product, bounds) => product * sizeOf(bounds), 1);
  environment.names.set(name, {
    kind: 'net',
    prefix: '',
    name,
    firstBit: 0,
    width,
    dimensions,
    typed: false,
    signed: false,
    start,
    end,
  });
  return width;
}

function gatesABit(expression: Expression, environment: Environment): number {
  if (!isLogic(expression, environment) || expression.kind === 'choice') return 0;
  const operands = bitwiseOperands(expression);
  return Number(operands.length > 1) + sum(operands, (operand) => gatesABit(operand, environment));
}
