import type { TapRule, TritonProduct } from '../../../crds/adapters/triton.ts';
import type { AdPackage, Targeting } from '../../model/ad-server/records.ts';
import type { Entry } from '../by-hand.ts';
import { markedName } from '../markers.ts';

export type TritonPackage = AdPackage<TritonProduct>;

const PACING = { even: 'Even', front_loaded: 'Front-loaded', asap: 'As fast as possible' };

export const dmasOf = (metros: Targeting['geo_metros'] = []): string[] => [
  ...new Set(metros.flatMap(({ values }) => values)),
];

function ruleOf({ settings, targeting }: TritonPackage): TapRule | undefined {
  const [included, excluded] = [dmasOf(targeting.geo_metros), dmasOf(targeting.geo_metros_exclude)];
  const fields: TapRule[] = settings.targeting ? [settings.targeting as TapRule] : [];
  if (included.length > 0) fields.push({ type: 'in', dimension: 'dma', values: included });
  if (excluded.length > 0)
    fields.push({ type: 'not', field: { type: 'in', dimension: 'dma', values: excluded } });
  return fields.length > 1 ? { type: 'and', fields } : fields[0];
}

/** A flight has one creative, made of ad groups. The ad units of a group share a duration. */
function adGroupsOf({ creatives }: TritonPackage): Entry[] {
  const serving = creatives.filter(({ weight }) => weight !== 0);
  return [...Map.groupBy(serving, ({ durationSeconds }) => durationSeconds)].map(
    ([durationSeconds, units]) => ({
      durationSeconds,
      adUnits: units.map(({ name, contentHash, mediaUrl, clickUrl, impressionTrackers, weight }) => ({
        name: markedName(name, contentHash),
        file: mediaUrl,
        clickUrl,
        impressionTrackers,
        weight,
      })),
    }),
  );
}

/** The names follow TAP's screens and are not those of its API. Only `targeting` is in TAP's own JSON. */
export function flightOf(pkg: TritonPackage): Entry {
  const { stations, priorityType, priorityLevel, deliveryMethod, position } = pkg.settings;
  return {
    name: markedName(pkg.productName, pkg.id),
    externalId: pkg.id,
    status: pkg.canceled ? 'Canceled' : pkg.paused ? 'Paused' : 'Active',
    start: pkg.startTime,
    end: pkg.endTime,
    priorityType: priorityType ?? (pkg.guaranteed ? 'Standard' : 'Bulk'),
    priorityLevel,
    pacing: PACING[pkg.pacing],
    pricingModel: 'CPM',
    netRate: pkg.rate.amount,
    grossRate: pkg.rate.amount,
    goal: pkg.goal,
    deliveryMethod,
    position,
    stations,
    frequencyCap: pkg.targeting.frequency_cap,
    targeting: ruleOf(pkg),
    adGroups: adGroupsOf(pkg),
  };
}
