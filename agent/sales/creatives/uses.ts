import { livePackages } from '../../model/buy.ts';
import type { Package } from '../../model/buy.ts';
import type { CreativeOwner } from '../../model/creative.ts';
import { AdcpError } from '../../model/errors.ts';
import type { Database } from '../../store/database.ts';
import { selectBuysUsing } from '../../store/media-buys.ts';

/** An assignment to a package that has not finished. */
export interface Use {
  creativeId: string;
  assignedAt: string;
  buyId: string;
  pkg: Package;
  /** The ad server is serving the creative there now. */
  serving: boolean;
}

export async function usesOf(
  db: Database,
  owner: CreativeOwner,
  creativeIds: string[],
): Promise<Map<string, Use[]>> {
  if (creativeIds.length === 0) return new Map();
  const buys = await selectBuysUsing(db, owner, creativeIds);
  const uses = buys.flatMap((buy) =>
    livePackages(buy).flatMap((pkg) =>
      pkg.assignments.map(({ creativeId, assignedAt }) => {
        const running = buy.status === 'active' && !pkg.paused;
        return {
          creativeId,
          assignedAt,
          pkg,
          buyId: buy.id,
          serving: running && pkg.placed.some(({ id }) => id === creativeId),
        };
      }),
    ),
  );
  const wanted = new Set(creativeIds);
  return Map.groupBy(
    uses.filter(({ creativeId }) => wanted.has(creativeId)),
    ({ creativeId }) => creativeId,
  );
}

/** AdCP protects active delivery: what is serving is neither replaced nor archived. */
export function assertNotServing(uses: Use[], field: string): void {
  const live = uses.find(({ serving }) => serving);
  if (live)
    throw new AdcpError(
      'INVALID_STATE',
      `Creative ${live.creativeId} is serving on package ${live.pkg.id}.`,
      {
        field,
        suggestion: 'Pause the package or unassign the creative first, or use a new creative_id.',
      },
    );
}
