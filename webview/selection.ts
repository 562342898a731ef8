/** The key that is lit up in every table and chart of a Report. */
export class Selection {
  key?: string;
  private readonly listeners: (() => void)[] = [];

  toggle(key: string): void {
    this.key = key === this.key ? undefined : key;
    for (const listener of this.listeners) listener();
  }

  onChange(listener: () => void): void {
    this.listeners.push(listener);
  }
}
