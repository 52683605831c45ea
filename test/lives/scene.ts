import type { Random } from '../faults/random.ts';
import type { AdServer } from './ad-servers/ad-server.ts';
import type { Clock } from './clock.ts';
import type { Seller } from './seller.ts';
import { tenantOf } from './settings.ts';
import type { Settings } from './settings.ts';
import { isOpen, isOver } from './story.ts';
import type { Approval, Buy, Buyer, Story } from './story.ts';

/** What a step acts on. */
export interface Scene {
  story: Story;
  seller: Seller;
  server: AdServer;
  clock: Clock;
  random: Random;
  buyers: Buyer[];
  /** The buys that this step may have changed, which are read again after it. */
  touched: Set<Buy>;
  /** Every approval that staff have had on their screens, some of them long withdrawn. */
  seen: Map<string, Approval>;
  /** The latest version of each creative, with the buyer who owns it. */
  creatives: { id: string; version: number; buyer: Buyer }[];
  /** The ad server's lines from earlier lives. */
  earlierLines: Set<string>;
  /** Whether the configuration changes in this life. */
  restarts: boolean;
}

/** Does something and says what, or says nothing when it cannot be done now. */
export type Step = (scene: Scene) => Promise<string | undefined> | string | undefined;

export const chance = ({ random }: Scene, share: number) => random.next() < share;
export const anyOf = <T>({ random }: Scene, choices: T[]) =>
  choices.length > 0 ? random.pick(choices) : undefined;
export const unfinished = ({ story }: Scene) => story.buys.filter(({ status }) => !isOver(status));

/** An amount of dollars, in the life's currency. */
export const inCurrency = (currency: string, dollars: number) =>
  currency === 'JPY' ? dollars * 100 : dollars;

export function touch({ touched }: Scene, buys: Buy[]) {
  for (const buy of buys) touched.add(buy);
}

export async function restartWith(scene: Scene, changes: Partial<Settings>) {
  const { story, seller, server } = scene;
  story.settings = { ...story.settings, ...changes };
  for (const request of story.requests.filter(isOpen)) request.settings.push(story.settings);
  await seller.start(tenantOf(story.settings, server, story.adapter, story.hasLimits));
  touch(scene, story.buys);
}
