const kept: object[] = [];

/**
 * Once one object of a form holds a fraction or Infinity in a field, V8 gives that field a box of its own in every object of
 * the form, which doubles the size of a rectangle. If an object has first held null there, whole numbers stay inline. The
 * literal must have the keys of the real objects, in their order; if it has not, only the saving is lost.
 */
export function keepNumbersInline(literal: (value: null) => object): void {
  kept.push(literal(null));
}
