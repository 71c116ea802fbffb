import type { Score } from '../store.ts';
import type { Database } from './database.ts';

// SQLite has no index that counts, so `tallies` holds how many members share each leading run of hex digits of
// their points. Those above a member are then the sum of at most 15 tallies a digit, however large the board.
// A run that ends in 0 is above none of its siblings, and so is not kept.
const SHIFTS = Array.from({ length: 14 }, (_, digit) => digit * 4);

const COUNT_ABOVE = `
  WITH digits (shift) AS (VALUES ${SHIFTS.map((shift) => `(${shift})`).join(', ')})
  SELECT total(members) FROM digits CROSS JOIN tallies
  WHERE board = ?1 AND tallies.shift = digits.shift
    AND bucket > ?2 >> digits.shift AND bucket <= (?2 >> digits.shift) | 15`;

export function pointsOf(db: Database, board: number, member: string): number | undefined {
  return db.rows<[number]>('SELECT points FROM scores WHERE board = ? AND member = ?', board, member)[0]?.[0];
}

export function rankOf(db: Database, board: number, points: number): number {
  return 1 + (db.rows<[number]>(COUNT_ABOVE, board, points)[0]?.[0] ?? 0);
}

/** A `limit` of -1 gives all. */
export function bestScores(db: Database, board: number, limit: number): Score[] {
  return db
    .rows<[Buffer, number]>(
      'SELECT CAST(member AS BLOB), points FROM scores WHERE board = ? ORDER BY points DESC, member LIMIT ?',
      board,
      limit,
    )
    .map(([member, points]) => ({ member: member.toString(), points }));
}

export function addPoints(db: Database, board: number, member: string, points: number): void {
  const before = pointsOf(db, board, member);
  const after = (before ?? 0) + points;
  db.run('INSERT OR REPLACE INTO scores VALUES (?, ?, ?)', board, member, after);
  if (before === undefined) db.run('UPDATE entries SET members = members + 1 WHERE id = ?', board);
  moveTallies(db, board, before ?? 0, after);
}

/** The board goes with its last member. */
export function removeMember(db: Database, board: number, member: string): void {
  const points = pointsOf(db, board, member);
  if (points === undefined) return;
  db.run('DELETE FROM scores WHERE board = ? AND member = ?', board, member);
  moveTallies(db, board, points, 0);
  db.run('UPDATE entries SET members = members - 1 WHERE id = ?', board);
  db.run('DELETE FROM entries WHERE id = ? AND members = 0', board);
}

function moveTallies(db: Database, board: number, fromPoints: number, toPoints: number): void {
  const tally = 'board = ? AND shift = ? AND bucket = ?';
  for (const shift of SHIFTS) {
    const from = Math.floor(fromPoints / 2 ** shift);
    const to = Math.floor(toPoints / 2 ** shift);
    if (from === to) return;
    if (
      from % 16 !== 0 &&
      !db.run(`DELETE FROM tallies WHERE ${tally} AND members = 1`, board, shift, from)
    ) {
      db.run(`UPDATE tallies SET members = members - 1 WHERE ${tally}`, board, shift, from);
    }
    if (to % 16 !== 0) {
      const join = 'INSERT INTO tallies VALUES (?, ?, ?, 1) ON CONFLICT DO UPDATE SET members = members + 1';
      db.run(join, board, shift, to);
    }
  }
}
