/** What counts as slow. The findings and the viewer's colours agree, because both go by these. */

/** A wait, pause or stall below this can be one time slice of the operating system. */
export const NOTABLE_US = 10_000;
/** An answer is in a class with the slowest if it took more than this share of that one's time. */
export const PEER_SHARE = 1 / 3;
