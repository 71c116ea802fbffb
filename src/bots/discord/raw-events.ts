import { type Client, Events, type GatewayDispatchEvents } from 'discord.js';

/**
 * Hands an event's data to `handle` alone. discord.js would otherwise build its own objects for every message in every
 * server. It has no option against that, but ignores an event whose name it does not know.
 */
export function takeOverEvent<Data>(
  client: Client,
  name: GatewayDispatchEvents,
  handle: (data: Data) => void,
): void {
  client.on(Events.Raw, (packet: { t: string; d: Data }) => {
    if (packet.t !== name) return;
    packet.t = 'TAKEN_OVER';
    handle(packet.d);
  });
}
