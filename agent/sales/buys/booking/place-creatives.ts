import { isAdapterError } from '../../../adapters/errors.ts';
import type { AdCreative, PlacedCreative } from '../../../adapters/model.ts';
import type { Agent } from '../../../agent.ts';
import { AdcpError } from '../../../errors.ts';
import type { Creative } from '../../creatives/creative.ts';
import { assertFits, toAdCreative } from '../../creatives/index.ts';
import type { AdServerOfBuy } from '../ad-buy.ts';
import type { Assignment, MediaBuy, Package } from '../media-buy.ts';
import type { Change } from './change.ts';

export interface Placement {
  buy: MediaBuy;
  /** Why creatives that this change did not name could not be placed. */
  refusals: string[];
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

const isRefusal = (error: unknown): error is Error =>
  error instanceof AdcpError || (isAdapterError(error) && error.kind === 'permanent');

/** Uploads the approved creatives that the ad server lacks, and settles which ones each package is to serve. */
export async function placeCreatives(
  agent: Agent,
  adServer: AdServerOfBuy,
  buy: MediaBuy,
  library: Map<string, Creative>,
  named: Set<string>,
): Promise<Placement> {
  const keyOf = ({ id, contentHash }: AdCreative): string => `${id} ${contentHash}`;
  const uploaded = new Map(
    buy.packages.flatMap(({ placed }) => placed.map((creative) => [keyOf(creative), creative])),
  );
  const refusals: string[] = [];

  const upload = (original: AdCreative): Promise<PlacedCreative> =>
    adServer('uploadCreative', async (server, call) => {
      const creative = (await server.convertCreative?.(call, original)) ?? original;
      return {
        ...creative,
        id: original.id,
        contentHash: original.contentHash,
        adServerId: await server.uploadCreative(call, creative),
      };
    });

  const place = async (
    pkg: Package,
    { refusal, ...assignment }: Assignment,
  ): Promise<{ assignment: Assignment; placed?: PlacedCreative }> => {
    const creative = library.get(assignment.creativeId);
    if (creative?.status !== 'approved' || assignment.weight === 0) return { assignment };
    const content = toAdCreative(creative, pkg.formats);
    if (refusal?.contentHash === content.contentHash) return { assignment: { ...assignment, refusal } };
    try {
      assertFits(agent, creative, pkg, 'creative_assignments');
      const placed = uploaded.get(keyOf(content)) ?? (await upload(content));
      uploaded.set(keyOf(content), placed);
      return { assignment, placed: { ...placed, weight: assignment.weight } };
    } catch (error) {
      if (!isRefusal(error) || named.has(creative.id)) throw error;
      refusals.push(`${creative.id} on package ${pkg.id}: ${error.message}`);
      return {
        assignment: { ...assignment, refusal: { contentHash: content.contentHash, reason: error.message } },
      };
    }
  };

  const packages: Package[] = [];
  for (const pkg of buy.packages) {
    const results = [];
    for (const assignment of pkg.assignments) results.push(await place(pkg, assignment));
    packages.push({
      ...pkg,
      assignments: results.map(({ assignment }) => assignment),
      placed: results.flatMap(({ placed }) => placed ?? []),
    });
  }
  return { buy: { ...buy, packages }, refusals };
}
