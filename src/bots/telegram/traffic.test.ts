import { afterEach, expect, test, vi } from 'vitest';
import { Traffic } from './traffic.ts';

afterEach(() => vi.useRealTimers());

test('in a busy second reactions give way first, then edits, whichever chats are busy', async () => {
  vi.useFakeTimers();
  const traffic = new Traffic();
  const room = () => ['reaction', 'edit'].filter((kind) => traffic.hasRoomFor('quiet', kind));
  const post = (times) =>
    Promise.all(
      Array.from({ length: times }, (_, chat) => traffic.count(`${chat}`, 'message', async () => {})),
    );

  await post(6);
  expect(room()).toEqual(['reaction', 'edit']);
  await post(1);
  expect(room()).toEqual(['edit']);
  await post(3);
  expect(room()).toEqual([]);
  vi.advanceTimersByTime(1000);
  expect(room()).toEqual(['reaction', 'edit']);
});
