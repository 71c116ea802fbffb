import type { Log } from '../log.ts';
import type { Handler, Queue } from './jobs.ts';

export const MAX_TRIES = 5;
const FIRST_RETRY_MS = 500;

export interface Attempt {
  subject: string;
  /** How often in a row the handler has thrown. */
  failures: number;
}

/** Runs a job once, and says when to run it again. It never throws. */
export async function attempt(
  queue: Queue,
  handle: Handler,
  job: Attempt,
  log: Log,
): Promise<{ runAt: number; failures: number } | undefined> {
  try {
    const runAt = await handle(job.subject);
    return runAt === undefined ? undefined : { runAt: wholeTime(runAt), failures: 0 };
  } catch (err) {
    const failures = job.failures + 1;
    if (failures >= MAX_TRIES) {
      log.error({ err, queue, subject: job.subject }, `A job failed ${MAX_TRIES} times and is dropped.`);
      return undefined;
    }
    log.warn({ err, queue, subject: job.subject }, 'A job failed and will be tried again.');
    return { runAt: Date.now() + FIRST_RETRY_MS * 2 ** job.failures, failures };
  }
}

export function wholeTime(runAt: number): number {
  if (Number.isFinite(runAt)) return Math.ceil(runAt);
  throw new RangeError(`A job's time must be in milliseconds since 1970, not ${runAt}.`);
}
