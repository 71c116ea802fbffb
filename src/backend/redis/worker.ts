import { setTimeout as sleep } from 'node:timers/promises';
import { type Job, Worker } from 'bullmq';
import type { Attempt } from '../running.ts';

/** BullMQ's worker, made punctual, patient with a full Redis, and able to close without one. */
export class JobWorker extends Worker<Attempt> {
  async start(): Promise<void> {
    await this.waitUntilReady();
    const { blockingConnection } = this.backend;
    if (blockingConnection) {
      // Without its version check BullMQ assumes Redis 5, and rounds every wait up to whole seconds.
      blockingConnection.capabilities.canDoubleTimeout = true;
      // Closed during an outage, BullMQ would take the end of its connection as a cue to open it again, for ever.
      const client = await blockingConnection.client;
      this.once('closing', () => {
        client.connect = () => Promise.reject(new Error('Connection is closed.'));
      });
    }
    await this.run();
  }

  /** In seconds. When Redis is away, the timer that watches over a wait keeps a closed process alive. */
  override get maximumBlockTimeout(): number {
    return 1;
  }

  /** BullMQ would ask again at once when Redis refuses to hand out a job. */
  protected override async moveToActive(token: string, name?: string): Promise<Job<Attempt>> {
    try {
      return await super.moveToActive(token, name);
    } catch (error) {
      await sleep(1000, undefined, { ref: false });
      throw error;
    }
  }
}
