import type { AdBuy, AdServerIds } from '../../model/ad-server/records.ts';
import type { Principal } from '../../model/audit.ts';
import type { MediaBuy } from '../../model/buy.ts';
import type { Advertiser } from '../../model/buyer.ts';
import type { WireError } from '../../model/errors.ts';
import { newId } from '../../model/ids.ts';
import type { Money } from '../../model/money.ts';
import type { AdcpVersion } from '../../model/task.ts';
import type { Database } from '../../store/database.ts';
import { selectLanePayloads } from '../../store/jobs.ts';
import type { Edit } from './edit.ts';
import { fieldsAsked } from './fields-asked.ts';

export const CHANGE_JOB = 'change-buy';

/** One buy's jobs share a lane, so they run one at a time and in order. */
export const laneOf = (buyId: string): string => `buy:${buyId}`;

/** The intent behind every write to a buy, its creation included. It is the payload of the job that carries it out. */
export interface Change {
  taskId: string;
  buyId: string;
  /** For a new buy: the buy before the edit, at revision 0 and with no packages. */
  blank?: MediaBuy;
  edit: Edit;
  by: 'buyer' | 'seller';
  principal: Principal;
  /** As it was when the change was asked for, in case it is removed while the buy still runs. */
  advertiser?: Advertiser;
  version?: AdcpVersion;
  askedAt: string;
  /** The "now" of the plan: when it was asked for, or approved. Fixed, so that every attempt plans alike. */
  at: string;
  /** Looks at the library again, though no assignment changed. */
  refreshCreatives?: boolean;
  /** Works out each goal again from fresh figures. */
  resetGoals?: boolean;
  /** Told to the buyer with the result. */
  notes?: string[];
  /** The total that a person has approved. */
  approvedTotal?: Money;
  /** The digest of the buy's terms as that person saw them. */
  approvedOn?: string;
  /** A later request has set the same thing. */
  replaced?: boolean;
  /** It has inline creatives, which wait outside the library until it succeeds. */
  bringsCreatives?: boolean;
  /** What may have reached the ad server. */
  attempted?: AdBuy;
  /** `attempted` is saved before anything is sent. Not so for a new buy, or for a change that release 0.1 took. */
  journaled?: boolean;
  /** The `at` for which the ad server was searched for an earlier try of the same request. */
  lookedAt?: string;
  /** What a person was asked to enter. */
  handedOff?: Placement | null;
  /** They have done so. */
  handedBack?: { ids?: AdServerIds };
  /** The change has failed, and what it did on the ad server is being taken back. */
  undo?: { error: WireError; attempted: AdBuy };
}

/** The creatives that a change names. If one of them cannot be placed, the change fails. */
export function namedCreativeIds({ edit }: Change): Set<string> {
  const lists = [
    ...(edit.packages ?? []).map(({ assignments }) => assignments?.list ?? []),
    ...(edit.newPackages ?? []).map(({ pkg }) => pkg.assignments),
  ];
  return new Set(lists.flat().map(({ creativeId }) => creativeId));
}

/** Only these look at the library. A pause must not fail because of a creative. */
export const concernsCreatives = (change: Change): boolean =>
  change.refreshCreatives === true ||
  namedCreativeIds(change).size > 0 ||
  (change.edit.packages ?? []).some(({ assignments }) => assignments);

/** Such a change is never given up on, and no failing change keeps it waiting for long. */
export function stopsAds({ blank, edit, refreshCreatives }: Change): boolean {
  const stopsAPackage = edit.packages?.some(({ cancel, set }) => cancel ?? set?.paused);
  return !blank && [edit.cancel, edit.reject, edit.paused, refreshCreatives, stopsAPackage].some(Boolean);
}

/** It only pauses or cancels. Such a change goes ahead of all others, and touches nothing else on the ad server. */
export function isStop({ blank, edit }: Change): boolean {
  const asked = blank ? [] : [...fieldsAsked(edit)];
  return (
    asked.length > 0 &&
    asked.every(([field, value]) => field.endsWith('cancel') || (field.endsWith('paused') && value === true))
  );
}

/** Nobody asked for it, and nobody is told. */
export const isHousekeeping = ({ refreshCreatives, resetGoals }: Change): boolean =>
  Boolean(refreshCreatives ?? resetGoals);

export type ChangeRequest = Omit<Change, 'taskId' | 'askedAt' | 'at'>;

export function newChange(request: ChangeRequest): Change {
  const now = new Date().toISOString();
  return { ...request, taskId: newId('task'), askedAt: now, at: now, journaled: !request.blank };
}

export interface Placement {
  buy: MediaBuy;
  /** Why creatives that this change did not name are not serving. */
  leftOut: string[];
  /** One of them may do better later. */
  tryLater?: boolean;
}

/** The buy's changes that are being carried out, or wait their turn. */
export const changesUnderWay = async (db: Database, buyId: string): Promise<Change[]> =>
  (await selectLanePayloads(db, laneOf(buyId), CHANGE_JOB)) as Change[];
