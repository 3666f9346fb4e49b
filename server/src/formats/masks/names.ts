/** Hands out each name once; whoever asks for it again gets it with a number after the separator. */
export function uniqueNames(separator: string): (wanted: string) => string {
  const lastNumbers = new Map<string, number>();
  return (wanted) => {
    let name = wanted;
    let number = lastNumbers.get(wanted) ?? 1;
    while (lastNumbers.has(name)) name = `${wanted}${separator}${++number}`;
    lastNumbers.set(name, 1).set(wanted, number);
    return name;
  };
}
