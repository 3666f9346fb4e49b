import type { TimingLibrary } from '../liberty/timing';
import type { Constraints, Statement } from './constraints';
import { quoted } from './tcl/lists';

/** The constraints as they took effect: plain commands on named objects, in the library's units. */
export function writeSdc({ statements, clocks }: Constraints, { timeUnit }: TimingLibrary): string {
  const time = (value: number): number => Number((value / timeUnit).toPrecision(10));
  const current = ({ words, clock }: Statement): string[] => {
    if (!clock || words[0] !== 'create_clock') return words;
    const isReplaced = (word: string | undefined): boolean => word === '-period' || word === '-waveform';
    const rest = words.filter((word, k) => k > 0 && !isReplaced(word) && !isReplaced(words[k - 1]));
    return [words[0], `-period ${time(clock.period)} -waveform {${clock.edges.map(time).join(' ')}}`, ...rest];
  };
  // Timers that do not change a design do not know these.
  const timed = statements.filter(({ words: [name] }) => !/^set_(dont_|propagated)/.test(name));
  const propagated = clocks.filter((clock) => clock.propagated && clock.sources.length > 0);
  return [
    ...timed.map((statement) => current(statement).join(' ')),
    ...propagated.map(({ name }) => `set_propagated_clock [get_clocks ${quoted(name)}]`),
    '',
  ].join('\n');
}
