import { versionsIn } from './ad-server.ts';
import type { AdServer, Line } from './ad-server.ts';

const STATES: Record<string, Line['state']> = { active: 'live', paused: 'paused', canceled: 'archived' };

/** The lines that a hand-off lists, in either adapter's words. */
export const entriesOf = (handOff: any): any[] => handOff.details.lines ?? handOff.details.flights;
export const stateOf = (entry: any) => STATES[entry.status.toLowerCase()]!;

/** An ad server that holds what a person has entered: each new line, and the fields that a task calls changed. */
function byHand(own: Pick<AdServer, 'connect' | 'productSettings' | 'models'>): AdServer {
  const entered = new Map<string, any>();
  let orders = 0;
  return {
    ...own,
    lines: (except) =>
      [...entered]
        .filter(([id]) => !except.has(id))
        .map(([id, entry]) => ({
          id,
          packageId: entry.packageId,
          state: stateOf(entry),
          creatives: versionsIn(entry.creatives ?? entry.adGroups),
          start: Date.parse(entry.start),
          end: Date.parse(entry.end),
          price:
            entry.pricingModel === 'flat_rate'
              ? undefined
              : Number((entry.netRate ?? entry.rate).replaceAll(/[^\d.]/g, '')),
          goal: entry.goal,
        })),
    enter(handOff) {
      const packages: Record<string, string> = {};
      for (const entry of entriesOf(handOff)) {
        if (entry.action === 'create')
          entered.set((packages[entry.packageId] = `line-${entered.size + 1}`), { ...entry });
        else for (const field of entry.changed) entered.get(entry.adServerId)[field] = entry[field];
      }
      return handOff.needsIds ? { orderId: handOff.orderId ?? `order-${++orders}`, packages } : undefined;
    },
    async [Symbol.asyncDispose]() {},
  };
}

export const manual = async () =>
  byHand({ connect: () => ({ manual: {} }), models: ['cpm', 'cpc', 'flat_rate'] });

export const triton = async () =>
  byHand({
    connect: () => ({ triton: { team: 'Direct sales' } }),
    productSettings: { stations: ['WHBR-FM'] },
    models: ['cpm'],
  });
