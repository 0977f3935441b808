/** A value that tells its watchers when it is replaced. */
export class Observable<T> {
  private readonly watchers = new Set<(value: T, previous: T) => void>();

  constructor(private current: T) {}

  get value(): T {
    return this.current;
  }

  set value(value: T) {
    const previous = this.current;
    if (value === previous) return;
    this.current = value;
    // A watcher may set it again, so each is given the newest.
    for (const watcher of this.watchers) watcher(this.current, previous);
  }

  watch(watcher: (value: T, previous: T) => void): void {
    this.watchers.add(watcher);
  }
}
