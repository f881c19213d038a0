// What the lists of mutants share.
export const mutator = (file) => `packages/mutator/src/${file}`;
export const collector = (file) => `packages/collector/src/${file}`;

/** A mutant that takes `find` out, or replaces it with `put`. */
export const mutant = (name, file, find, put = '', on = undefined) => ({ name, file, find, put, on });
