import { DefaultRestOptions, DiscordAPIError, REST, type RESTOptions } from 'discord.js';
import type { Config } from '../../config.ts';
import { PlainError } from '../../errors.ts';

export type DiscordConfig = NonNullable<Config['discord']>;

export const BAD_TOKEN =
  'Discord does not accept DISCORD_TOKEN. Reset the token on the Bot page at ' +
  'https://discord.com/developers/applications and set the new one.';

/** People paste the token with its prefix, which discord.js adds itself. */
function tokenOf(config: DiscordConfig): string {
  return config.token.replace(/^Bot\s+/i, '');
}

/** discord.js's older undici shares its dispatcher with ours, which cannot read its forms. So uploads go as bytes. */
const makeRequest: RESTOptions['makeRequest'] = async (url, init) => {
  if (!(init.body instanceof FormData)) return DefaultRestOptions.makeRequest(url, init);
  const form = new Response(init.body);
  const headers = { ...(init.headers as Record<string, string>), ...Object.fromEntries(form.headers) };
  return DefaultRestOptions.makeRequest(url, {
    ...init,
    headers,
    body: new Uint8Array(await form.arrayBuffer()),
  });
};

export function createRest(config: DiscordConfig, options: Partial<RESTOptions>): REST {
  return new REST({ api: config.apiUrl, handlerSweepInterval: 60_000, makeRequest, ...options }).setToken(
    tokenOf(config),
  );
}

/** Discord's own error code, if it understood the request and said no. */
export function codeOf(error: unknown): number | undefined {
  return error instanceof DiscordAPIError ? Number(error.code) : undefined;
}

/** Why Discord will not let the bot in, or nothing if the failure may pass. */
export function loginRefusal(error: unknown): PlainError | undefined {
  // The first is discord.js's word for a 401; the second, a token that cannot even go into a header.
  const isBadToken = ['TokenInvalid', 'UND_ERR_INVALID_ARG'].includes(
    (error as { code?: string })?.code ?? '',
  );
  if (isBadToken) return new PlainError(BAD_TOKEN);
  if (!(error instanceof DiscordAPIError)) return undefined;
  if (error.status === 401) return new PlainError(BAD_TOKEN);
  return new PlainError(
    `Discord's API answered with status ${error.status}. Check DISCORD_API_URL and any proxy on the way.`,
  );
}
