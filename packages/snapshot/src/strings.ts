/**
 * Numbers the strings of a snapshot without keeping them. The format lists them last. So the writer asks a second table
 * for the same strings in the same order, and writes each one as that table gives it a new number.
 */

/** A text that comes again after so many others is listed again. */
const RECENT_TEXTS = 1 << 14;

export class Strings {
  private count = 0;
  private readonly classes = new Map<string, number>();
  private readonly recent = new Map<string, number>();

  constructor(private readonly onNew?: (text: string) => void) {}

  /** Chrome groups objects by the index of their name, so the name of a class is listed only once. */
  indexOfClass(name: string): number {
    return this.classes.get(name) ?? this.add(this.classes, name);
  }

  indexOfText(text: string): number {
    if (this.recent.size === RECENT_TEXTS) this.recent.clear();
    return this.recent.get(text) ?? this.add(this.recent, text);
  }

  private add(indexes: Map<string, number>, text: string): number {
    this.onNew?.(text);
    indexes.set(text, this.count);
    return this.count++;
  }
}
