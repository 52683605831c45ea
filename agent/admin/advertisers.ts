import type { Agent } from '../agent.ts';
import { selectAdvertisers } from '../store/advertisers.ts';
import type { AdvertiserFilter, StoredAdvertiser } from '../store/advertisers.ts';
import { mergeStretch } from './declared-and-stored.ts';
import type { Stretch } from './declared-and-stored.ts';
import { existing, readOnly } from './http/problem.ts';

export interface ListedAdvertiser extends StoredAdvertiser {
  source: 'yaml' | 'console';
}

const declaredAdvertisers = ({ config }: Agent): ListedAdvertiser[] =>
  config.advertisers.map((declared) => ({ ...declared, disabled: false, source: 'yaml' }));

/** YAML wins when an id is in both. */
async function storedAdvertisers(agent: Agent, filter: AdvertiserFilter): Promise<ListedAdvertiser[]> {
  const except = agent.config.advertisers.map(({ id }) => id);
  const found = await selectAdvertisers(agent.db, { ...filter, except });
  return found.map((stored) => ({ ...stored, source: 'console' }));
}

/** By id. `search` is any part of an id or a name. */
export async function listAdvertisers(
  agent: Agent,
  { search = '', ...stretch }: Stretch & { search?: string },
): Promise<ListedAdvertiser[]> {
  const declared = declaredAdvertisers(agent).filter(({ id, name }) =>
    `${id} ${name}`.toLowerCase().includes(search.toLowerCase()),
  );
  const stored = await storedAdvertisers(agent, { ...stretch, search });
  return mergeStretch({ declared, stored }, ({ id }) => id, stretch);
}

export async function advertiserOf(agent: Agent, id: string): Promise<ListedAdvertiser> {
  const declared = declaredAdvertisers(agent).find((advertiser) => advertiser.id === id);
  return declared ?? existing((await storedAdvertisers(agent, { ids: [id] }))[0], `advertiser ${id}`);
}

export async function editableAdvertiser(agent: Agent, id: string): Promise<ListedAdvertiser> {
  const advertiser = await advertiserOf(agent, id);
  if (advertiser.source === 'yaml') throw readOnly(`Advertiser ${id}`);
  return advertiser;
}

/** Names the advertisers of these things. One that has left the YAML is known by its id. */
export async function advertiserNamer(
  agent: Agent,
  things: { advertiserId: string }[],
): Promise<(id: string) => string> {
  const names = new Map(agent.config.advertisers.map(({ id, name }) => [id, name]));
  const ids = things.map(({ advertiserId }) => advertiserId).filter((id) => !names.has(id));
  const stored = ids.length > 0 ? await selectAdvertisers(agent.db, { ids }) : [];
  for (const { id, name } of stored) names.set(id, name);
  return (id) => names.get(id) ?? id;
}
