import type { Channel, PlatformName } from '../game/channel.ts';
import { hintFor } from '../game/hint.ts';
import type { InPhase, Match } from '../game/match.ts';
import type { Question } from '../game/question.ts';
import { DeliveryError } from '../host/delivery.ts';
import type { Stage } from '../host/stage.ts';
import type { Log } from '../log.ts';
import type { Points } from '../osm/geometry.ts';
import type { Atlas } from '../osm/places/atlas.ts';
import type { MapCard, MapScene, Renderer } from '../render/cards.ts';
import { heading, mapScene, results, standings } from './card-content.ts';
import type { Message } from './messages.ts';
import type { Outlet } from './platform.ts';
import { answerPost, closedQuestion, closingPost, hintText, questionPost, readerOf } from './posts.ts';
import { ticketFor } from './tickets.ts';

export type Outlets = Partial<Record<PlatformName, Outlet>>;

type Kind = 'question' | 'hint' | 'answer' | 'standings';

/** Turns a match into posts, the same for every platform. */
export class Presenter implements Stage {
  readonly #outlets: Outlets;
  readonly #renderer: Renderer;
  readonly #atlas: Atlas;
  readonly #log: Log;

  constructor(outlets: Outlets, renderer: Renderer, atlas: Atlas, log: Log) {
    this.#outlets = outlets;
    this.#renderer = renderer;
    this.#atlas = atlas;
    this.#log = log;
  }

  async warm(match: Match, question: Question, dots?: Points): Promise<void> {
    try {
      await this.#renderer.warm({ ...this.#map(match, question), dots });
    } catch (err) {
      this.#log.debug({ err, match: match.id }, 'A map could not be drawn ahead');
    }
  }

  async question(match: InPhase<'asking'>): Promise<string> {
    const picture = await this.#mapPicture(match, match.phase.question, 'question');
    return this.#post(match, 'question', { ...questionPost(match, Date.now()), picture });
  }

  async hint(match: InPhase<'open'>, points: Points): Promise<void> {
    const { question } = match.phase;
    const hint = hintFor(question.place, points, `${match.seed}/${match.round}/hint`);
    const picture = await this.#mapPicture(match, question, 'hint', hint);
    await this.#post(match, 'hint', { text: hintText(match, hint.quarter, hint.dots.length / 2), picture });
  }

  async answer(match: InPhase<'revealing'>, dots: Points, streaks: number[]): Promise<void> {
    const { question, messageId } = match.phase;
    const picture = await this.#mapPicture(match, question, 'answer', { dots }, results(match));
    await this.#post(match, 'answer', { ...answerPost(match, streaks), picture });
    if (messageId) this.#outlet(match.channel).retire(match.channel, messageId, closedQuestion(match));
  }

  async closing(match: Match): Promise<void> {
    const card = match.totals.length > 0 && match.round > 1 && standings(match);
    const picture = card
      ? await this.#picture(match, 'standings', card.heading.title, () => this.#renderer.standingsCard(card))
      : undefined;
    await this.#post(match, 'standings', { ...closingPost(match), picture });
  }

  async heardUpTo(channel: Channel): Promise<number> {
    return this.#outlets[channel.platform]?.heardUpTo() ?? 0;
  }

  #map(match: Match, question: Question): MapScene {
    return mapScene(match, question, question.pack && this.#atlas.get(question.pack)?.pack?.file);
  }

  #mapPicture(
    match: Match,
    question: Question,
    kind: Exclude<Kind, 'standings'>,
    overlay: Pick<MapScene, 'dots' | 'quarter'> = {},
    outcome?: MapCard['results'],
  ): Promise<Message['picture']> {
    const words = heading(match, question, kind);
    const alt = readerOf(match).text(`alt.${kind}`, { title: words.title, subtitle: words.subtitle });
    return this.#picture(match, kind, alt, () =>
      this.#renderer.mapCard({
        heading: words,
        map: { ...this.#map(match, question), ...overlay },
        results: outcome,
      }),
    );
  }

  async #picture(
    match: Match,
    kind: Kind,
    alt: string,
    draw: () => Promise<Buffer>,
  ): Promise<Message['picture']> {
    try {
      return {
        png: await draw(),
        name: kind === 'standings' ? 'standings.png' : `round-${match.round}-${kind}.png`,
        alt,
      };
    } catch (err) {
      this.#log.error({ err, match: match.id }, 'A card could not be drawn; its text goes out alone');
      return undefined;
    }
  }

  #post(match: Match, kind: Kind, message: Message): Promise<string> {
    return this.#outlet(match.channel).post(match.channel, message, ticketFor(match) + kind[0]);
  }

  #outlet({ platform }: Channel): Outlet {
    const outlet = this.#outlets[platform];
    if (outlet) return outlet;
    throw new DeliveryError(
      'later',
      `This process has no token for ${platform}. Give every process the same tokens.`,
    );
  }
}
