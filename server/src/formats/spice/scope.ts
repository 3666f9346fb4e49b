import { Refusal } from '../../base/diagnostics/diagnostic';
import { evaluate } from './expression';

interface Definition {
  text: string;
  scope: ParameterScope;
  value?: number;
  isPending?: boolean;
}

/** Parameters, each worked out when it is first used. */
export class ParameterScope {
  private readonly definitions = new Map<string, Definition>();
  private readonly given = new Map<string, Definition>();

  constructor(private readonly outer?: ParameterScope) {}

  define(values: Map<string, { text: string }>): this {
    for (const [name, { text }] of values) this.definitions.set(name, { text, scope: this });
    return this;
  }

  /** The values on a call, which are read in the caller's scope and win over any others. */
  receive(values: Map<string, { text: string }>, caller: ParameterScope): this {
    for (const [name, { text }] of values) this.given.set(name, { text, scope: caller });
    return this;
  }

  /** Throws a `Refusal` if the text has no value. */
  evaluate(text: string, depth = 0): number {
    return evaluate(text, (name, level) => this.valueOf(name, level), depth);
  }

  private valueOf(name: string, depth: number): number {
    const definition = this.given.get(name) ?? this.definitions.get(name);
    if (!definition && this.outer) return this.outer.valueOf(name, depth);
    if (!definition) throw new Refusal('spice/value', `There is no parameter ${name}.`);
    if (definition.isPending) throw new Refusal('spice/value', `The parameter ${name} depends on itself.`);
    definition.isPending = true;
    try {
      return (definition.value ??= definition.scope.evaluate(definition.text, depth));
    } finally {
      definition.isPending = false;
    }
  }
}
