import { KEY_VALUE_PATTERN } from '../../../../crds/adapters/google-ad-manager.ts';
import type { GoogleAdManagerProduct } from '../../../../crds/adapters/google-ad-manager.ts';
import type { AdapterError } from '../../../model/ad-server/errors.ts';
import type { Targeting } from '../../../model/ad-server/records.ts';
import { dryRunId } from '../../markers.ts';
import { quote } from '../api.ts';
import type { Api } from '../api.ts';
import { refusal, targetingRefusal } from '../failures.ts';
import { oldestFirst } from '../resources.ts';
import type { Named } from '../resources.ts';

interface Tag extends Named {
  adTagName: string;
  type?: string;
  matchType?: string;
}

/** `field` is set when the values are the buyer's. */
type Condition = GoogleAdManagerProduct['keyValues'][number] & { field?: string };

const spelt = (tags: Tag[], text: string): Tag | undefined =>
  oldestFirst(tags).find(({ adTagName }) => adTagName.toLowerCase() === text.toLowerCase());

function segmentConditions(api: Api, targeting: Targeting): Condition[] {
  const keys = {
    axe_include_segment: api.settings.axeIncludeKey,
    axe_exclude_segment: api.settings.axeExcludeKey,
  };
  return Object.entries(keys).flatMap(([field, key]) => {
    const segment = targeting[field];
    if (typeof segment !== 'string') return [];
    if (!key) throw targetingRefusal(field, `This publisher has not set up ${field}.`, 'UNSUPPORTED_FEATURE');
    if (!KEY_VALUE_PATTERN.test(segment))
      throw targetingRefusal(
        field,
        `${field} must be 1 to 40 characters, and none of " ' = ! + # * ~ ; ^ ( ) < > [ ].`,
      );
    return [{ key, values: [segment], exclude: field === 'axe_exclude_segment', field }];
  });
}

function unknownValues({ key, field }: Condition, values: string[]): AdapterError {
  const message = `Ad Manager has no value ${values.join(', ')} for the key ${key}.`;
  return field ? targetingRefusal(field, message) : refusal('CONFIGURATION_ERROR', message);
}

async function valueNames(api: Api, key: Tag, condition: Condition, mayCreate: boolean): Promise<string[]> {
  const values = [...new Set(condition.values)];
  const where = `customTargetingKey = ${quote(key.name)} AND status = ACTIVE AND matchType = EXACT`;
  const known = await api.listAmong<Tag>('customTargetingValues', 'adTagName', values, { where });
  const missing = values.filter((value) => !spelt(known, value));
  if (missing.length) {
    // A free-form key takes any value, but a line item can only name one that is stored.
    if (!mayCreate || key.type !== 'FREEFORM') throw unknownValues(condition, missing);
    await api.createAll(
      'customTargetingValues',
      missing.map((adTagName) => ({
        parent: api.root,
        customTargetingValue: { customTargetingKey: key.name, adTagName, matchType: 'EXACT' },
      })),
    );
    if (!api.call.dryRun) return valueNames(api, key, condition, false);
  }
  return values.map(
    (value) => spelt(known, value)?.name ?? api.name('customTargetingValues', dryRunId(value)),
  );
}

export async function customTargetingOf(
  api: Api,
  settings: GoogleAdManagerProduct,
  targeting: Targeting,
  mayCreate: boolean,
): Promise<object | undefined> {
  const conditions: Condition[] = [...settings.keyValues, ...segmentConditions(api, targeting)];
  if (!conditions.length) return undefined;
  const names = conditions.map(({ key }) => key);
  const keys = await api.listAmong<Tag>('customTargetingKeys', 'adTagName', names, {
    where: 'status = ACTIVE',
  });
  const customTargetingLiterals = [];
  for (const condition of conditions) {
    const key = spelt(keys, condition.key);
    if (!key)
      throw refusal('CONFIGURATION_ERROR', `Ad Manager has no active targeting key ${condition.key}.`);
    customTargetingLiterals.push({
      customTargetingKey: key.name,
      customTargetingValues: await valueNames(api, key, condition, mayCreate),
      negative: condition.exclude,
    });
  }
  return { customTargetingClauses: [{ customTargetingLiterals }] };
}
