export type PlatformName = 'discord' | 'telegram' | 'terminal';

/** What has settings and leaderboards: a Discord server, a Telegram group, or somebody's private chat. */
export interface Chat {
  platform: PlatformName;
  /** A private chat has its user's id, on every platform. */
  chatId: string;
}

/** Where one match can run: a channel, a thread, a forum topic, or a whole group. */
export interface Channel extends Chat {
  /** Empty in a Telegram chat without topics, and in the General topic. */
  channelId: string;
  isPrivate: boolean;
}

export interface Player {
  /** The platform's own id. */
  id: string;
  name: string;
}

export function chatKey(chat: Chat): string {
  return `${chat.platform}:${chat.chatId}`;
}
