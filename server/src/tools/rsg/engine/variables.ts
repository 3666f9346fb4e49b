// The lookup of Bamji's section 4.1: the procedure's environment, the global one, then the cell table. A parameter whose
// value is a name starts the search again, as in figure 4.1.
import { didYouMean, listed } from '../../../base/wording';
import { Alias, type Parameter } from '../syntax/parameters';
import type { Variable } from '../syntax/syntax';
import { type Cell, described, Elements, type Environment, Fault, type Index, indexOf, type Value } from './values';

export class Variables {
  private readonly globals = new Map<string, Value | Alias>();

  constructor(
    parameters: Parameter[],
    private readonly cells: Map<string, Cell>,
  ) {
    for (const { key, indexes, value } of parameters) {
      if (indexes.length === 0) this.globals.set(key, value);
      else this.globalArray(key).set(indexOf(indexes[0], indexes[1]), value);
    }
  }

  /** The value; or, where the search fails, the last name that it looked for. */
  find(environment: Environment, key: string, index: Index | undefined, variable: Variable): Value | Alias {
    const binding = environment.scope.bindings.get(key);
    if (binding && index === undefined && key.endsWith('.'))
      return (environment.slots[binding.slot] ??= new Elements());
    let found: Value | Alias | undefined = binding && elementOf(environment.slots[binding.slot], index, variable);
    if (found === undefined) {
      if (binding && binding.kind !== 'undeclared') throw unset(environment, index, variable);
      found = elementOf(this.globals.get(key), index, variable);
    }
    if (found === undefined)
      return (index === undefined && this.cells.get(key)) || new Alias(nameOf(variable, index), variable.range);
    // A chain that is longer than there are globals has come round on itself, as `cell=cell` does.
    for (let hops = 0; found instanceof Alias; hops++) {
      const { name }: Alias = found;
      const local = environment.scope.bindings.get(name);
      const next: Value | Alias | undefined = (local && environment.slots[local.slot]) ?? this.globals.get(name);
      if (next === undefined || hops > this.globals.size) return this.cells.get(name) ?? found;
      found = next;
    }
    return found;
  }

  load(environment: Environment, key: string, index: Index | undefined, variable: Variable): Value {
    const found = this.find(environment, key, index, variable);
    if (!(found instanceof Alias)) return found;
    const { bindings } = environment.scope;
    const isDirect = found.range === variable.range;
    if (isDirect && bindings.has(key)) throw unset(environment, index, variable);
    const known = [...bindings.keys(), ...this.globals.keys(), ...this.cells.keys()].filter(
      (name) => name !== found.name,
    );
    const subject = isDirect ? found.name : `${nameOf(variable, index)} stands for ${found.name}, which`;
    const message = `${subject} has no value in ${environment.scope.name}, and is no parameter or cell.`;
    throw new Fault(
      'rsg/unknown-name',
      variable.word.range,
      message + (index === undefined ? didYouMean(found.name, known) : ''),
    );
  }

  /** `slot` is -1 for a global. */
  store(
    environment: Environment,
    slot: number,
    key: string,
    index: Index | undefined,
    value: Value,
    variable: Variable,
  ): void {
    if (index !== undefined) {
      const array = slot < 0 ? this.globalArray(key) : (environment.slots[slot] ??= new Elements());
      asArray(array, variable).set(index, value);
    } else if (key.endsWith('.') && !(value instanceof Elements))
      throw new Fault(
        'rsg/wrong-value',
        variable.range,
        `${key} is an array, and cannot be given ${described(value)}.`,
      );
    else if (slot < 0) this.globals.set(key, value);
    else environment.slots[slot] = value;
  }

  private globalArray(key: string): Elements {
    if (!this.globals.has(key)) this.globals.set(key, new Elements());
    return this.globals.get(key) as Elements;
  }
}

function nameOf({ word }: Variable, index: Index | undefined): string {
  return index === undefined ? word.name : `${word.name}.${index}`;
}

function elementOf(
  held: Value | Alias | undefined,
  index: Index | undefined,
  variable: Variable,
): Value | Alias | undefined {
  return index === undefined || held === undefined ? held : asArray(held as Value, variable).get(index);
}

function asArray(value: Value, { word, range }: Variable): Elements {
  if (value instanceof Elements) return value;
  throw new Fault('rsg/wrong-value', range, `${word.name} is ${described(value)}, not an array.`);
}

function unset({ scope, slots }: Environment, index: Index | undefined, variable: Variable): Fault {
  const array = index === undefined ? undefined : slots[scope.bindings.get(variable.key)?.slot ?? -1];
  const names = array instanceof Elements ? array.keys().map((key) => nameOf(variable, key)) : [];
  const others =
    names.length > 0 ? ` It has ${names.length > 4 ? `${names[0]} to ${names.at(-1)}` : listed(names)}.` : '';
  return new Fault(
    'rsg/no-value',
    variable.range,
    `${nameOf(variable, index)} has been given no value in ${scope.name}.${others}`,
  );
}
