import { PlainError } from '../../errors.ts';

export type FailureKind =
  /** A network error, a 5xx or a garbled reply. Trying again may help. */
  | 'outage'
  /** The server used up all its time without answering. */
  | 'no-reply'
  /** Whatever is at this URL will not serve us, such as with a 403 or 404. */
  | 'unusable'
  /** 429 or 406: everyone must wait. */
  | 'slow-down'
  /** The query needs more time, memory or bytes than it may have. A smaller one may pass. */
  | 'too-heavy'
  /** The server turned down this very query. */
  | 'rejected'
  /** Our own daily budget is spent. */
  | 'budget';

const REMEDIES: Record<FailureKind, string> = {
  outage: 'Try again later, or check OVERPASS_URL.',
  'no-reply': 'Try again later, or check OVERPASS_URL.',
  unusable: 'Check OVERPASS_URL, which usually ends in /api/interpreter.',
  'slow-down': 'Try again later, and see that CONTACT is set.',
  'too-heavy': 'Ask for a smaller area, or try again later.',
  rejected: 'Try again in a minute, or check OVERPASS_URL.',
  budget:
    'It starts anew at 00:00 UTC. Use a pack, or with a server of your own raise OVERPASS_DAILY_REQUESTS and OVERPASS_DAILY_MB.',
};

export class OverpassFailure extends PlainError {
  readonly kind: FailureKind;
  /** The message without its remedy. */
  readonly reason: string;
  readonly retryAfterMs: number;

  constructor(kind: FailureKind, reason: string, retryAfterMs = 0) {
    super(`${reason}. ${REMEDIES[kind]}`);
    this.kind = kind;
    this.reason = reason;
    this.retryAfterMs = retryAfterMs;
  }
}
