/** The events of a port. */
export class Events {
  private readonly listeners: [event: string, listener: (value: never) => void][] = [];

  on(event: string, listener: (value: never) => void): void {
    this.listeners.push([event, listener]);
  }

  emit(event: string, value?: unknown): void {
    for (const [name, listener] of this.listeners) if (name === event) listener(value as never);
  }
}
