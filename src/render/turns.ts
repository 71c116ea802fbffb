import { setImmediate } from 'node:timers/promises';

/** One call's place in the queue. It turns urgent when a card comes to depend on it. */
export interface Ticket {
  number: number;
  isUrgent(): boolean;
}

/** Runs the heavy steps of drawing one at a time: urgent ones first, then the oldest. */
export class Turns {
  readonly #waiting: { ticket: Ticket; step(): Promise<void> }[] = [];
  #running = false;

  take<Result>(ticket: Ticket, work: () => Result | Promise<Result>): Promise<Result> {
    return new Promise((resolve, reject) => {
      this.#waiting.push({ ticket, step: () => Promise.resolve().then(work).then(resolve, reject) });
      if (!this.#running) void this.#run();
    });
  }

  async #run(): Promise<void> {
    this.#running = true;
    while (this.#waiting.length > 0) {
      // Lets in the calls that have arrived meanwhile.
      await setImmediate();
      const urgent = this.#waiting.filter(({ ticket }) => ticket.isUrgent());
      const next = (urgent.length > 0 ? urgent : this.#waiting).reduce((a, b) =>
        b.ticket.number < a.ticket.number ? b : a,
      );
      this.#waiting.splice(this.#waiting.indexOf(next), 1);
      await next.step();
    }
    this.#running = false;
  }
}
