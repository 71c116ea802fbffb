import { PermissionFlagsBits as Flag } from 'discord.js';

/** By the name in their catalogue key, `permission.<name>`. */
const NEEDED = {
  viewChannel: Flag.ViewChannel,
  sendMessages: Flag.SendMessages,
  sendMessagesInThreads: Flag.SendMessagesInThreads,
  attachFiles: Flag.AttachFiles,
  readMessageHistory: Flag.ReadMessageHistory,
  addReactions: Flag.AddReactions,
};

export function inviteLink(applicationId: string): string {
  const permissions = Object.values(NEEDED).reduce((all, flag) => all | flag);
  return `https://discord.com/oauth2/authorize?client_id=${applicationId}&scope=bot+applications.commands&permissions=${permissions}`;
}

/** The catalogue keys of what the bot needs and `granted` does not hold. */
export function missingFrom(granted: bigint): string[] {
  if (granted & Flag.Administrator) return [];
  return Object.entries(NEEDED).flatMap(([name, flag]) => (granted & flag ? [] : `permission.${name}`));
}

/** Threads and channels each have their own permission to send, and ignore the other's. */
export function lacksIn(granted: bigint, isThread: boolean): { permissions: string[]; canPost: boolean } {
  const permissions = missingFrom(granted | (isThread ? Flag.SendMessages : Flag.SendMessagesInThreads));
  return { permissions, canPost: !permissions.some((key) => /viewChannel|sendMessages/.test(key)) };
}

export function managesServer(granted: bigint): boolean {
  return Boolean(granted & (Flag.ManageGuild | Flag.Administrator));
}
