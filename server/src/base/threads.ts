/** Further threads that an engine may share its work with. How many there are never changes a result. */
export interface Threads {
  /** With the caller's own. */
  count: number;
  /** Hands each of the others some plain data, whose shared memory tells it what to do and when to stop. */
  lend(work: object): void;
}
