import { AD_UNIT, lastId, startFakeAdManager } from '../../ad-servers/google-ad-manager/fake/index.ts';
import { activeCreativesOf } from '../../ad-servers/google-ad-manager/fake/network.ts';
import { dayIn, iso } from '../days.ts';
import { replaceRows, versionsIn } from './ad-server.ts';
import type { AdServer, Line } from './ad-server.ts';

export async function adManager(): Promise<AdServer> {
  const fake = await startFakeAdManager();
  const { network } = fake;
  network.info.secondaryCurrencyCodes.push('JPY');
  const lineOf = (item: any): Line => {
    const active = activeCreativesOf(network, item);
    const stopped = item.held.paused || item.held.approval !== 'APPROVED';
    return {
      id: lastId(item.name),
      packageId: item.externalLineItemId,
      state: item.archived ? 'archived' : stopped ? 'paused' : 'live',
      creatives: versionsIn(network.creatives.filter(({ name }) => active.includes(lastId(name)))),
      start: Date.parse(item.startTime),
      end: Date.parse(item.targetEndTime),
      price: Number(item.rate.units ?? 0) + (item.rate.nanos ?? 0) / 1e9,
      goal: item.goal.goalType === 'LIFETIME' ? Number(item.goal.units) : undefined,
    };
  };
  return {
    connect: () => ({ googleAdManager: fake.connection }),
    secrets: fake.secrets,
    productSettings: { adUnitIds: [AD_UNIT] },
    models: ['cpm', 'cpc', 'flat_rate'],
    lines: (except) => network.lineItems.filter(({ name }) => !except.has(lastId(name))).map(lineOf),
    api: {
      fake,
      report(id, served) {
        const { name: lineItem } = fake.stored(id);
        replaceRows(
          network.delivery,
          (row) => row.lineItem === lineItem,
          served.map(({ from, impressions, clicks, revenue }) => ({
            lineItem,
            day: dayIn('America/New_York', from),
            at: from,
            impressions,
            clicks,
            revenue,
          })),
        );
      },
      edit(id, { state, start, end, goal }) {
        const item = fake.stored(id);
        if (state) item.held.paused = state !== 'live';
        if (state === 'archived') item.archived = true;
        if (start) item.startTime = iso(start);
        if (end) item.targetEndTime = iso(end);
        if (goal) item.goal = { ...item.goal, units: String(goal) };
      },
      canPause: ({ id }) => fake.lineItem(id).serving,
    },
    [Symbol.asyncDispose]: () => fake.close(),
  };
}
