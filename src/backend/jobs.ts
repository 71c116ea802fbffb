/** Each queue has its own workers, so that slow counts never hold up a reveal. */
export const QUEUES = ['play', 'prepare', 'daily'] as const;
export type Queue = (typeof QUEUES)[number];

/** A job only says where to look. What to do there is in the Store, so a late or repeated job does no harm. */
export interface Job {
  queue: Queue;
  /** Any text. While a job waits or runs, adding its id again does nothing. */
  id: string;
  subject: string;
  /** Milliseconds since 1970. */
  runAt: number;
}

/** Runs a job of the queue `daily` each day at a local time. After downtime it runs once, however many days it missed. */
export interface Schedule {
  subject: string;
  /** HH:MM */
  time: string;
  timeZone: string;
}

/** Returns the time at which to run the same job again, if it should be. One that throws is retried a few times. */
export type Handler = (subject: string) => Promise<number | undefined>;

/** Every job runs at least once, even if its process dies in the middle. */
export interface Jobs {
  add(job: Job): Promise<void>;
  /** Replaces the subject's schedule, if it has one. */
  schedule(schedule: Schedule): Promise<void>;
  unschedule(subject: string): Promise<void>;
  scheduledSubjects(): Promise<string[]>;
  work(workers: Record<Queue, { handle: Handler; concurrency: number }>): Promise<void>;
  /** Jobs that are due and not yet running. */
  depth(): Promise<Record<Queue, number>>;
  /** Takes no more jobs, and gives those that run `graceMs` to finish. Adding works until then. */
  close(graceMs: number): Promise<void>;
}
