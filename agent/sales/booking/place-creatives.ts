import { UNRECORDED_ID } from '../../adapters/markers.ts';
import type { AdCreative, PlacedCreative } from '../../model/ad-server/records.ts';
import type { Assignment, MediaBuy, Package } from '../../model/buy.ts';
import type { Creative } from '../../model/creative.ts';
import { AdcpError } from '../../model/errors.ts';
import { concernsCreatives, namedCreativeIds } from '../buys/change.ts';
import type { Placement } from '../buys/change.ts';
import { toAdCreative } from '../creatives/ad-creative.ts';
import { assertFits } from '../creatives/fit.ts';
import { isRefusal } from './attempt.ts';
import type { Attempt } from './attempt.ts';

/** After this many attempts, an upload that keeps failing no longer holds up the buy's other changes. */
const PATIENT_ATTEMPTS = 3;
const MOST_PLACED_MIB = 4;

const keyOf = ({ id, contentHash }: AdCreative): string => `${id} ${contentHash}`;

export function upload(
  { adServer }: Pick<Attempt, 'adServer'>,
  original: AdCreative,
): Promise<PlacedCreative> {
  return adServer('uploadCreative', async (server, call) => {
    const creative = (await server.convertCreative?.(call, original)) ?? original;
    return {
      ...creative,
      id: original.id,
      contentHash: original.contentHash,
      adServerId: await server.uploadCreative(call, creative),
    };
  });
}

/** Each package keeps a copy of what it serves, so one large creative on many would swell the buy. Refuses additions only. */
function roomKeeper({ packages }: MediaBuy): (pkg: Package, content: AdCreative) => void {
  let used = JSON.stringify(packages.map(({ placed }) => placed)).length;
  return ({ placed }, content) => {
    const replaced = placed.find(({ id }) => id === content.id);
    const growth = JSON.stringify(content).length - (replaced ? JSON.stringify(replaced).length : 0);
    if (growth <= 0 || replaced?.contentHash === content.contentHash) return;
    if (used + growth > MOST_PLACED_MIB * 1024 * 1024)
      throw new AdcpError(
        'INVALID_REQUEST',
        `With creative ${content.id}, the media buy's creatives would be over the limit of ${MOST_PLACED_MIB} MiB, counted on each package.`,
      );
    used += growth;
  };
}

/** Uploads the approved creatives that the ad server lacks, and settles which ones each package is to serve. */
export async function placeCreatives(
  attempt: Attempt,
  buy: MediaBuy,
  library: Map<string, Creative>,
): Promise<Placement> {
  const { job, change, signal } = attempt;
  const placement: Placement = { buy, leftOut: [] };
  if (!concernsCreatives(change)) return placement;
  const named = namedCreativeIds(change);
  const takeRoom = roomKeeper(buy);
  const uploaded = new Map(
    buy.packages
      .flatMap(({ placed }) => placed.filter(({ adServerId }) => adServerId !== UNRECORDED_ID))
      .map((creative) => [keyOf(creative), creative]),
  );

  const place = async (
    pkg: Package,
    { refusal, ...assignment }: Assignment,
  ): Promise<{ assignment: Assignment; placed?: PlacedCreative }> => {
    const creative = library.get(assignment.creativeId);
    if (creative?.status !== 'approved' || assignment.weight === 0) return { assignment };
    const content = toAdCreative(creative, pkg.formats);
    if (refusal?.contentHash === content.contentHash) return { assignment: { ...assignment, refusal } };
    try {
      assertFits(creative, pkg, 'creative_assignments');
      takeRoom(pkg, content);
      const placed = uploaded.get(keyOf(content)) ?? (await upload(attempt, content));
      uploaded.set(keyOf(content), placed);
      return { assignment, placed: { ...placed, weight: assignment.weight } };
    } catch (error) {
      const refused = isRefusal(error);
      if (named.has(creative.id) || signal.aborted || (!refused && job.attempt < PATIENT_ATTEMPTS))
        throw error;
      const reason = refused
        ? error.message
        : 'The ad server has not taken it yet, and it will be tried again.';
      placement.leftOut.push(`${creative.id} on package ${pkg.id}: ${reason}`);
      placement.tryLater ||= !refused;
      return {
        assignment: refused
          ? { ...assignment, refusal: { contentHash: content.contentHash, reason } }
          : assignment,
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
  return { ...placement, buy: { ...buy, packages } };
}

/** The same placement with its removals only, for when the ad server refuses what it adds. Nothing if it adds none. */
export function withoutAdditions(
  was: MediaBuy,
  { buy, ...placement }: Placement,
  reason: string,
): Placement | undefined {
  const leftOut: string[] = [];
  const packages = buy.packages.map((pkg, index): Package => {
    const held = new Set(was.packages[index]?.placed.map(keyOf));
    const added = new Map(
      pkg.placed
        .filter((creative) => !held.has(keyOf(creative)))
        .map(({ id, contentHash }) => [id, { contentHash, reason }]),
    );
    leftOut.push(...[...added.keys()].map((id) => `${id} on package ${pkg.id}: ${reason}`));
    return {
      ...pkg,
      placed: pkg.placed.filter(({ id }) => !added.has(id)),
      assignments: pkg.assignments.map((assignment) => ({
        ...assignment,
        refusal: added.get(assignment.creativeId) ?? assignment.refusal,
      })),
    };
  });
  return leftOut.length > 0
    ? { ...placement, buy: { ...buy, packages }, leftOut: [...placement.leftOut, ...leftOut] }
    : undefined;
}
