import type { AccountRecord } from '../../model/account.ts';
import type { MarkedOrder, OrderPart } from '../../model/ad-server/reconciler.ts';
import type { MediaBuy } from '../../model/buy.ts';
import type { Traced } from '../../store/reconciled.ts';
import { digestOf } from '../creatives/ad-creative.ts';
import { Facts } from './facts.ts';
import type { Need } from './facts.ts';

export type Remedy = 'adopt' | 'stop';

/** One way in which the ad server and the books disagree. */
export interface Disagreement {
  /** It changes with the summary, so that a decision applies only to what the person saw. */
  id: string;
  kind:
    | 'unknown_order'
    | 'unknown_line'
    | 'unknown_creative'
    | 'missing_creative'
    | 'changed'
    | 'still_serving';
  mediaBuyId: string;
  packageId?: string;
  orderId: string;
  summary: string;
  serving: boolean;
  actions: Remedy[];
  /** What staff must supply to adopt it. */
  needs: Need[];
  /** Why it cannot be adopted. */
  obstacle?: string;
  /** Its id does not say whose it is, so a person must vouch that it is this tenant's. */
  unproven: boolean;
}

/** Thrown by an adoption that no fact from staff could make possible. */
export class Obstacle extends Error {}

export interface Adoption {
  /** The buy in the books, or the blank of one that they lack. */
  was: MediaBuy;
  buy: MediaBuy;
  /** To be opened, if the books lack it too. */
  account?: AccountRecord;
}

/** A disagreement, with the means to end it. */
export interface Found {
  view: Disagreement;
  /** What adopting would store. Nothing while a fact is lacking. */
  adopt?(this: void, facts: Facts): Promise<Adoption | undefined>;
  stop?: { order: MarkedOrder; part?: OrderPart };
  /** What a buyer's retry would look for. */
  traced?: Traced;
}

type Seen = Omit<Disagreement, 'id' | 'actions' | 'needs' | 'unproven'> & { unproven?: boolean };

export const subjectOf = (findingId: string): { buyId: string; kind: string } => {
  const [buyId = '', kind = ''] = findingId.split(/\.(?=\w+(?:\.\w+)?$)/);
  return { buyId, kind };
};

export function viewOf(seen: Seen, actions: Remedy[], needs: Need[] = []): Disagreement {
  const { mediaBuyId, kind, orderId, summary, unproven = false } = seen;
  const id = `${mediaBuyId}.${kind}.${digestOf([orderId, summary]).slice(0, 8)}`;
  return { id, ...seen, actions, needs, unproven };
}

/** Tries the adoption with no facts, to learn what it would need. */
export async function found(seen: Seen, means: Omit<Found, 'view'>): Promise<Found> {
  const facts = new Facts();
  let { obstacle } = seen;
  await means.adopt?.(facts).catch((error: unknown) => {
    if (!(error instanceof Obstacle)) throw error;
    obstacle = error.message;
  });
  const adopt = obstacle ? undefined : means.adopt;
  const actions = [...(adopt ? (['adopt'] as const) : []), ...(means.stop ? (['stop'] as const) : [])];
  return { ...means, adopt, view: viewOf({ ...seen, obstacle }, actions, adopt ? facts.needs : []) };
}
