/** The lists of files that simulators take with `-f`. */
import type { Diagnostics } from '../base/diagnostics/diagnostic';
import type { SourceFile, SourceRange } from '../base/source';

export interface ListEntry {
  kind: 'source' | 'list' | 'include' | 'define';
  value: string;
  range: SourceRange;
}

const WORD = /(?<=^|\s)(?:\/\/|#).*|\/\*[^]*?\*\/|"([^"\r\n]*)"|([^\s"]+)/g;
const VARIABLE = /\$(?:\{(\w+)\}|\((\w+)\)|(\w+))/g;
const WITH_ARGUMENT: Record<string, ListEntry['kind'] | undefined> = {
  '-f': 'list',
  '-F': 'list',
  '-v': 'source',
  '-I': 'include',
  '-incdir': 'include',
  '-D': 'define',
  '-define': 'define',
};
/** These only say what is assumed anyway. */
const NEEDLESS = /^(-sv|-sverilog|-g20\d\d|\+libext\+.*)$/;

export function readFileList(
  file: SourceFile,
  env: Record<string, string | undefined>,
  diagnostics: Diagnostics,
): ListEntry[] {
  const words = [...file.text.matchAll(WORD)].flatMap(({ 0: whole, 1: quoted, 2: bare, index }) => {
    const [written, range] = [
      (quoted as string | undefined) ?? (bare as string | undefined),
      file.range(index, index + whole.length),
    ];
    const text = written?.replace(VARIABLE, (use: string, ...names: (string | undefined)[]) => {
      const name = names[0] ?? names[1] ?? names[2]!;
      if (!Object.hasOwn(env, name)) diagnostics.add('file/unreadable', range, `The variable ${name} is not set.`);
      return env[name] ?? use;
    });
    return text === undefined ? [] : { text, range };
  });
  const entries: ListEntry[] = [];
  for (let at = 0; at < words.length; at++) {
    const { text, range } = words[at];
    const kind = Object.hasOwn(WITH_ARGUMENT, text) ? WITH_ARGUMENT[text] : undefined;
    const [, plus, values] = /^\+(incdir|define)\+(.*)/.exec(text) ?? [];
    if (kind && at + 1 === words.length) diagnostics.add('file/unreadable', range, `${text} needs a name after it.`);
    else if (kind) entries.push({ kind, value: words[++at].text, range: words[at].range });
    else if (plus)
      for (const value of values.split('+').filter(Boolean))
        entries.push({ kind: plus === 'incdir' ? 'include' : 'define', value, range });
    else if (/^-[ID]./.test(text))
      entries.push({ kind: text[1] === 'I' ? 'include' : 'define', value: text.slice(2), range });
    else if (!/^[-+]/.test(text)) entries.push({ kind: 'source', value: text, range });
    else if (!NEEDLESS.test(text))
      diagnostics.add(
        'file/unreadable',
        range,
        `${text} is not understood. A list may hold files, -f, -v, +incdir+ and +define+.`,
      );
  }
  return entries;
}
