import type { APIAttachment } from 'discord.js';
import { request } from 'undici';
import { InputError } from '../../text/language.ts';
import type { Attachment } from '../platform.ts';

const FILE_HOSTS = ['https://cdn.discordapp.com', 'https://media.discordapp.net'];
const TIMEOUT_MS = 15_000;

export function toAttachment(file: APIAttachment, apiUrl: string): Attachment {
  return { name: file.filename, size: file.size, download: (maxBytes) => download(file, apiUrl, maxBytes) };
}

/** Discord's own file hosts and, where a proxy or another server takes the API's place, that one. */
export function isFileHost(url: string, apiUrl: string): boolean {
  const api = new URL(apiUrl);
  const allowed = /(^|\.)discord(app)?\.com$/.test(api.hostname) ? FILE_HOSTS : [...FILE_HOSTS, api.origin];
  return URL.canParse(url) && allowed.includes(new URL(url).origin);
}

async function download(file: APIAttachment, apiUrl: string, maxBytes: number): Promise<Uint8Array> {
  const tooLarge = new InputError('discord.file.tooLarge', { megabytes: Math.round(maxBytes / 1e6) });
  const failed = new InputError('discord.file.failed');
  if (file.size > maxBytes) throw tooLarge;
  if (!isFileHost(file.url, apiUrl)) throw failed;
  try {
    // undici's `request` follows no redirect.
    const { statusCode, body } = await request(file.url, { signal: AbortSignal.timeout(TIMEOUT_MS) });
    if (statusCode !== 200) {
      await body.dump();
      throw failed;
    }
    const chunks: Buffer[] = [];
    let size = 0;
    for await (const chunk of body) {
      size += chunk.length;
      if (size > maxBytes) throw tooLarge;
      chunks.push(chunk);
    }
    return Buffer.concat(chunks);
  } catch (error) {
    throw error === tooLarge ? tooLarge : failed;
  }
}
