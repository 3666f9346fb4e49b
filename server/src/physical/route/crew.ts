/**
 * Routes batches of nets in several threads. The terrain stands still during a batch, so it makes no difference which
 * thread takes which net, nor how many there are.
 */

import type { Threads } from '../../base/threads';
import { NetRouter } from './net-router';
import type { Outcome, Task } from './packing';
import type { Terrain } from './terrain';

export const LARGEST_BATCH = 128;
/** In integers. What does not fit is routed by the first thread. */
const TRAY = 1 << 22;
/** A thread that has not finished one net by now has died. */
const PATIENCE_MILLISECONDS = 60_000;
/** The next batch usually comes sooner than a sleeping thread wakes. */
const SPINS = 200_000;

/** The places of the counters in `Desk.control`, each on a cache line of its own. */
const [TAKEN, OFFERED, DONE, FILLED, CLOSED] = [0, 16, 32, 48, 64];

/** What the threads share. Tasks have tickets, which count up through all batches. */
export interface Desk {
  terrain: Terrain;
  control: Int32Array;
  /** By ticket, modulo `LARGEST_BATCH`: where its task is in the tray, and then where its outcome is, or -1. */
  places: Int32Array;
  tray: Int32Array;
}

const TASK = { lists: ['terminals', 'route', 'guide'], numbers: ['pressure', 'weight', 'radius', 'margin'] } as const;
const OUTCOME = { lists: ['route', 'claims', 'gained', 'lost'], numbers: ['met', 'isWhole'] } as const;

export class Crew {
  readonly router: NetRouter;
  private desk?: Desk;

  constructor(terrain: Terrain, threads?: Threads) {
    this.router = new NetRouter(terrain);
    if (!threads || threads.count < 2) return;
    const shared = (length: number): Int32Array => new Int32Array(new SharedArrayBuffer(4 * length));
    this.desk = { terrain, control: shared(CLOSED + 1), places: shared(LARGEST_BATCH), tray: shared(TRAY) };
    threads.lend(this.desk);
  }

  route(tasks: Task[]): Outcome[] {
    const { desk, router } = this;
    if (!desk || tasks.length < 2) return tasks.map((task) => router.route(task));
    const { control, places } = desk;
    const first = control[OFFERED];
    control[FILLED] = 0;
    tasks.forEach((task, k) => (places[(first + k) % LARGEST_BATCH] = put(desk, task, TASK)));
    Atomics.store(control, OFFERED, first + tasks.length);
    Atomics.notify(control, OFFERED);

    const outcomes = new Array<Outcome | undefined>(tasks.length);
    for (let ticket; (ticket = takeTicket(control)) >= 0; Atomics.add(control, DONE, 1))
      outcomes[ticket - first] = router.route(tasks[ticket - first]);
    for (let done; this.desk && (done = Atomics.load(control, DONE)) < first + tasks.length;)
      if (!hasChanged(control, DONE, done, PATIENCE_MILLISECONDS)) this.close();
    return tasks.map((task, k) => {
      const place = this.desk ? places[(first + k) % LARGEST_BATCH] : -1;
      return outcomes[k] ?? (place < 0 ? router.route(task) : get(desk, place, OUTCOME, true));
    });
  }

  /** Lets the other threads go. */
  close(): void {
    if (!this.desk) return;
    const { control } = this.desk;
    Atomics.store(control, CLOSED, 1);
    Atomics.store(control, OFFERED, -1);
    Atomics.notify(control, OFFERED);
    this.desk = undefined;
  }
}

/** What each further thread does with a desk, until that is closed. */
export function helpRoute(desk: Desk): void {
  const { control, places } = desk;
  if (Atomics.load(control, CLOSED)) return;
  const router = new NetRouter(desk.terrain);
  for (let offered; (offered = Atomics.load(control, OFFERED)) >= 0; hasChanged(control, OFFERED, offered, Infinity))
    for (let ticket; (ticket = takeTicket(control)) >= 0;) {
      const at = ticket % LARGEST_BATCH;
      if (places[at] >= 0) places[at] = put(desk, router.route(get(desk, places[at], TASK, false)), OUTCOME);
      Atomics.add(control, DONE, 1);
      Atomics.notify(control, DONE);
    }
}

/** -1 if none is left. */
function takeTicket(control: Int32Array): number {
  for (let ticket; (ticket = Atomics.load(control, TAKEN)) < Atomics.load(control, OFFERED);)
    if (Atomics.compareExchange(control, TAKEN, ticket, ticket + 1) === ticket) return ticket;
  return -1;
}

function hasChanged(control: Int32Array, counter: number, from: number, milliseconds: number): boolean {
  for (let spin = 0; spin < SPINS; spin++) if (Atomics.load(control, counter) !== from) return true;
  return Atomics.wait(control, counter, from, milliseconds) !== 'timed-out';
}

interface Form<List, Figure> {
  lists: readonly List[];
  numbers: readonly Figure[];
}

type Filled<List extends string, Figure extends string> = Record<List, Int32Array> & Record<Figure, number>;

/** Returns where it lies in the tray, or -1 if that is full. */
function put<List extends string, Figure extends string>(
  { control, tray }: Desk,
  record: NoInfer<Filled<List, Figure>>,
  { lists, numbers }: Form<List, Figure>,
): number {
  const size = lists.reduce((total, name) => total + record[name].length + 1, numbers.length);
  const place = size > TRAY ? TRAY : Atomics.add(control, FILLED, size);
  if (place + size > TRAY) return -1;
  let at = place;
  for (const name of numbers) tray[at++] = record[name];
  for (const name of lists) {
    tray[at++] = record[name].length;
    tray.set(record[name], at);
    at += record[name].length;
  }
  return place;
}

/** What is to outlast the batch must be copied. */
function get<List extends string, Figure extends string>(
  { tray }: Desk,
  at: number,
  { lists, numbers }: Form<List, Figure>,
  copies: boolean,
): Filled<List, Figure> {
  const record: Record<string, Int32Array | number> = {};
  for (const name of numbers) record[name] = tray[at++];
  for (const name of lists) {
    const end = at + 1 + tray[at];
    record[name] = copies ? tray.slice(at + 1, end) : tray.subarray(at + 1, end);
    at = end;
  }
  return record as Filled<List, Figure>;
}
