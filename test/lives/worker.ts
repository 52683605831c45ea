// Lives on one adapter. It is a process of its own, because it has a clock of its own.
import { query, withDatabase } from '../support/sql.ts';
import { AD_SERVERS } from './ad-servers/index.ts';
import type { AdapterName } from './ad-servers/index.ts';
import { installClock } from './clock.ts';
import { live } from './life.ts';
import type { Life } from './life.ts';
import { FINISHED } from './oracle/leftovers.ts';
import { openSeller } from './seller.ts';
import type { Seller } from './seller.ts';
import { loadSources } from './sources.ts';
import type { Story } from './story.ts';

export interface Assignment {
  root: string;
  postgresUrl: string;
  template: string;
  adapter: AdapterName;
  seed: number;
  firstLife: number;
  steps: number;
  goOn: boolean;
}

/** Then the database and the fake are replaced, before their size slows the steps. */
const LIVES_IN_AN_ERA = 12;

const { root, postgresUrl, template, adapter, seed, firstLife, steps, goOn }: Assignment = JSON.parse(
  process.argv[2]!,
);
const clock = installClock();
const sources = await loadSources(root);

/** Later lives, under other settings, must have left a finished one as it was. */
async function lookBack(seller: Seller, life: Life, { buys }: Story) {
  for (const { id, label, status, packages } of buys) {
    const { body: detail } = await seller.admin(`GET /media-buys/${id}`);
    const then = String([status, packages.map(({ shown }) => shown.spend)]);
    const now =
      detail.error?.message ??
      String([detail.status, detail.packages.map(({ delivered }: any) => Number(delivered.spend.amount))]);
    if (now !== then)
      life.faults.push({
        check: FINISHED,
        text: `${label} ended as ${then}, and some lives later is ${now}`,
        step: life.steps,
      });
  }
}

let [number, taken] = [firstLife, 0];
while (taken < steps) {
  const name = `${template}_${adapter.toLowerCase()}_${number}`;
  await query(postgresUrl, `CREATE DATABASE ${name} TEMPLATE ${template}`);
  const era: Awaited<ReturnType<typeof live>>[] = [];
  {
    await using server = await AD_SERVERS[adapter]();
    await using seller = await openSeller(sources, withDatabase(postgresUrl, name), clock);
    // A life that was cut short leaves buys that would run on into the next.
    while (taken < steps && era.length < LIVES_IN_AN_ERA && (era.at(-1)?.story.ended ?? era.length === 0)) {
      era.push(
        await live({ adapter, server, seller, clock, hasLimits: sources.hasLimits }, seed, number++, goOn),
      );
      taken += era.at(-1)!.life.steps;
    }
    for (const { life, story } of era) if (life.faults.length === 0) await lookBack(seller, life, story);
  }
  await query(postgresUrl, `DROP DATABASE ${name} WITH (FORCE)`);
  for (const { life } of era) await new Promise((resolve) => process.send!(life, resolve));
}
process.exit(0);
