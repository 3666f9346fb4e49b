import { evaluate } from './expression';
import { type Command, Jump, Overrun, type Tcl } from './interpreter';
import { fitsGlob, isTrue, joinList, numberOf, splitList, TclError } from './lists';

export function insistOnCount(args: string[], least: number, most = least): void {
  if (args.length < least || args.length > most)
    throw new TclError(`This command has too ${args.length < least ? 'few' : 'many'} arguments.`);
}

/** A command that first checks how many arguments it has. */
export function taking(least: number, most: number, command: Command): Command {
  return (args, tcl, bases) => {
    insistOnCount(args, least, most);
    return command(args, tcl, bases);
  };
}

/** Runs a loop's body once, and returns whether the loop goes on. */
function pass(tcl: Tcl, body: string, base: number): boolean {
  try {
    tcl.spend(body.length);
    tcl.run(body, base);
  } catch (error) {
    if (!(error instanceof Jump) || error.kind === 'return') throw error;
    return error.kind === 'continue';
  }
  return true;
}

const foreach = taking(3, Infinity, (args, tcl, bases) => {
  const lists = args.slice(0, -1).map(splitList);
  const pairs = lists.flatMap((names, k) => (k % 2 ? [] : { names, values: lists[k + 1] }));
  if (lists.length % 2 || pairs.some(({ names }) => names.length === 0))
    throw new TclError('Each list of this loop needs a variable.');
  for (let round = 0; pairs.some(({ names, values }) => round * names.length < values.length); round++) {
    for (const { names, values } of pairs)
      names.forEach((name, k) => tcl.set(name, values[round * names.length + k] ?? ''));
    if (!pass(tcl, args.at(-1)!, bases.at(-1)!)) break;
  }
});

function procedure(parameters: string[][], body: string, base: number): Command {
  return (args, tcl) => {
    const hasRest = parameters.at(-1)?.[0] === 'args';
    const named = hasRest ? parameters.slice(0, -1) : parameters;
    insistOnCount(args, named.findLastIndex(({ length }) => length < 2) + 1, hasRest ? Infinity : named.length);
    const own = new Map(named.map(([name, usual], k) => [name, args[k] ?? usual]));
    if (hasRest) own.set('args', joinList(args.slice(named.length)));
    const outer = tcl.frame;
    tcl.frame = { own, shared: new Set() };
    try {
      return tcl.run(body, base);
    } catch (error) {
      if (error instanceof Jump && error.kind === 'return') return error.value;
      throw error;
    } finally {
      tcl.frame = outer;
    }
  };
}

function jump(kind: string): Command {
  return ([value]) => {
    throw new Jump(kind, value);
  };
}

/** Variables, conditions, loops and procedures. */
export const CONTROL_COMMANDS: Record<string, Command> = {
  set: taking(1, 2, (args, tcl) => (args.length > 1 ? tcl.set(args[0], args[1]) : tcl.get(args[0]))),
  unset(names, tcl) {
    for (const [scope, key] of names.map((name) => tcl.scopeOf(name))) scope.delete(key);
  },
  incr: taking(1, 2, ([name, by = '1'], tcl) => tcl.set(name, String(numberOf(tcl.find(name) ?? '0') + numberOf(by)))),
  global: (names, tcl) => names.forEach((name) => tcl.frame?.shared.add(name)),
  info: taking(2, 2, ([what, name], tcl) => {
    if (what === 'exists') return String(Number(tcl.find(name) !== undefined));
    if (what === 'commands' || what === 'procs')
      return joinList([...tcl.commands.keys()].filter((one) => fitsGlob(one, name)));
    throw new TclError(`info ${what} is not supported.`);
  }),
  expr: (args, tcl, bases) => evaluate(args.join(' '), tcl, args.length === 1 ? bases[0] : -1),
  eval: (args, tcl, bases) => tcl.run(args.join(' '), args.length === 1 ? bases[0] : -1),
  if(args, tcl, bases) {
    for (let at = 0; at < args.length;) {
      const isLast = at > 0 && args[at++] !== 'elseif';
      const body = isLast ? at - Number(args[at - 1] !== 'else') : at + 1 + Number(args[at + 1] === 'then');
      if (body >= args.length) throw new TclError('A branch of this if has no body.');
      if (isLast || isTrue(evaluate(args[at], tcl, bases[at]))) return tcl.run(args[body], bases[body]);
      at = body + 1;
    }
    return '';
  },
  switch: taking(2, Infinity, (args, tcl) => {
    const first = args.findIndex((arg) => !/^-(exact|glob|-)$/.test(arg));
    const [value, ...rest] = args.slice(first);
    const cases = rest.length === 1 ? splitList(rest[0]) : rest;
    const fits = (pattern: string): boolean =>
      pattern === 'default' || (args.includes('-glob') ? fitsGlob(value, pattern) : value === pattern);
    const at = cases.findIndex((pattern, k) => k % 2 === 0 && fits(pattern));
    return at < 0 ? '' : tcl.run(cases.find((body, k) => k > at && k % 2 === 1 && body !== '-') ?? '');
  }),
  foreach,
  foreach_in_collection: foreach,
  while: taking(2, 2, ([test, body], tcl, bases) => {
    while (isTrue(evaluate(test, tcl, bases[0])) && pass(tcl, body, bases[1]));
  }),
  for: taking(4, 4, ([start, test, next, body], tcl, bases) => {
    for (tcl.run(start, bases[0]); isTrue(evaluate(test, tcl, bases[1])); tcl.run(next, bases[2]))
      if (!pass(tcl, body, bases[3])) break;
  }),
  proc: taking(3, 3, ([name, parameters, body], tcl, bases) => {
    tcl.commands.set(name, procedure(splitList(parameters).map(splitList), body, bases[2]));
  }),
  catch: taking(1, 2, ([body, name], tcl, bases) => {
    let status = '0';
    let result: string;
    try {
      result = tcl.run(body, bases[0]);
    } catch (error) {
      if (!(error instanceof TclError) || error instanceof Overrun) throw error;
      [status, result] = ['1', error.message];
    }
    if (name) tcl.set(name, result);
    return status;
  }),
  error([message]) {
    throw new TclError(message);
  },
  break: jump('break'),
  continue: jump('continue'),
  return: jump('return'),
};
