/**
 * Declares a test that repeats another's check on a larger input, or by a slower way. `SKIP_LONG=1` leaves it out, which
 * keeps `.ci/run` within its time.
 */
export function itLong(title: string, test: () => unknown) {
  (process.env.SKIP_LONG ? it.skip : it)(title, test);
}
