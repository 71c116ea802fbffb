import type { Match } from '../game/match.ts';
import type { Ticket } from './messages.ts';

export function ticketFor(match: Match): Ticket {
  return `${match.id}_${match.round}`;
}

export function readTicket(ticket: Ticket): { matchId: string; round: number } | undefined {
  const [, matchId, round] = /^([0-9a-f]{16})_(\d{1,4})$/.exec(ticket) ?? [];
  return matchId ? { matchId, round: Number(round) } : undefined;
}
