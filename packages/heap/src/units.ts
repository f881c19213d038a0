/** Integers that mean different things. */

declare const unit: unique symbol;
type Unit<Name extends string> = number & { readonly [unit]: Record<Name, true> };

/** An index into `HeapMemory.words`. */
export type WordIndex = Unit<'word'>;
/** What is logged as one: an object, or one slice of a reference array. It is the index of its log pointer. */
export type LogUnit = WordIndex & Unit<'log unit'>;
/** The index of an object's first word. */
export type Reference = LogUnit & Unit<'reference'>;
export type Block = Unit<'block'>;
export type Chunk = Unit<'chunk'>;
export type ThreadSlot = Unit<'thread slot'>;
