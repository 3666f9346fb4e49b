/** The comment in which a datapath lists its units and registers, in the order that they should lie side by side. */

const STACK = /\/\/ *slicewright: stack of (\S+): *([\w ]+)/g;

export function stackComment(module: string, places: string[]): string {
  return `// slicewright: stack of ${module}: ${places.join(' ')}`;
}

/** The stack that these texts give for a module. */
export function stackIn(texts: string[], module: string): string[] | undefined {
  const found = texts.flatMap((text) => [...text.matchAll(STACK)]).find(([, name]) => name === module);
  return found?.[2].trim().split(/ +/);
}
