import { startBroadstreet } from '../../ad-servers/broadstreet/fake.ts';
import type { Row } from '../../ad-servers/broadstreet/network.ts';
import { packageIdIn, replaceRows, versionsIn } from './ad-server.ts';
import type { AdServer, Line } from './ad-server.ts';

const timeZone = 'America/New_York';
const wallClock = new Intl.DateTimeFormat('sv-SE', { timeZone, dateStyle: 'short', timeStyle: 'medium' });

/** As the network writes a time: on its own clocks, with their offset. */
function textOf(instant: number) {
  const local = wallClock.format(instant).replace(' ', 'T');
  return `${local}-0${Math.round((instant - Date.parse(`${local}Z`)) / 3_600_000)}:00`;
}

export async function broadstreet(): Promise<AdServer> {
  const fake = await startBroadstreet({ timeZone });
  const { network } = fake;
  const lineOf = (campaign: Row): Line => {
    const placed = network.placementsOf(campaign.id).map(({ advertisement_id }) => advertisement_id);
    return {
      id: String(campaign.id),
      packageId: packageIdIn(campaign.name),
      state: campaign.paused ? (campaign.archived ? 'archived' : 'paused') : 'live',
      creatives: versionsIn(network.advertisements.filter(({ id }) => placed.includes(id))),
      start: Date.parse(campaign.start_date),
      end: Date.parse(campaign.end_date) + 1000,
      goal: campaign.max_impression_count,
    };
  };
  return {
    connect: () => ({ broadstreet: { ...fake.harness.connection, timeZone } }),
    secrets: fake.harness.secrets,
    productSettings: { zoneIds: ['31'] },
    models: ['cpm', 'flat_rate'],
    lines: (except) => network.campaigns.filter(({ id }) => !except.has(String(id))).map(lineOf),
    api: {
      fake,
      report: (id, served) =>
        replaceRows(
          network.records,
          ({ campaign_id }) => campaign_id === Number(id),
          served.map(({ from, impressions, clicks }) => ({
            campaign_id: Number(id),
            at: from,
            view_count: impressions,
            click_count: clicks,
          })),
        ),
      edit: (id, { state, start, end, goal }) =>
        void Object.assign(
          network.campaign(id),
          state && { paused: state !== 'live', archived: state === 'archived' },
          start && { start_date: textOf(start) },
          end && { end_date: textOf(end - 1000) },
          goal && { max_impression_count: goal },
        ),
      // Its API does not say that a campaign is paused, only that it is not running.
      canPause: (_, delivering) => delivering,
    },
    [Symbol.asyncDispose]: () => fake.close(),
  };
}
