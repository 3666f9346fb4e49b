/** In a file whose slices are meant to differ, as where they hold the bits of a constant. */
export const WAIVER = /\/\/ *slicewright: allow irregular\b/;
