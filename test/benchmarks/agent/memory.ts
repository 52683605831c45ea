import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { ACCOUNT, banner, displayPackage, order, write } from '../../support/buyer.ts';
import { toolCallBody } from '../../support/mcp.ts';
import { limitMemory } from './cgroup.ts';
import { memoryOf, newTenant, post } from './rig.ts';
import type { Figure } from './rig.ts';

const LIMIT_MIB = 256;
const BUYERS = 10;
const STRETCHES = 4;

/** One buy from search to report. Throws unless every call completes. */
async function buyOnce(call: (tool: string, request: object) => Promise<any>) {
  const creative_id = randomUUID();
  await call('get_products', { buying_mode: 'brief', brief: `Display banners for ${creative_id}` });
  await call('sync_creatives', write({ creatives: [banner({ creative_id })] }));
  const packages = [displayPackage({ creative_assignments: [{ creative_id }] })];
  const { media_buy_id } = await call('create_media_buy', order({ packages }));
  await call('update_media_buy', write({ media_buy_id, paused: true }));
  await call('get_media_buy_delivery', { account: ACCOUNT, media_buy_ids: [media_buy_id] });
  const pagination = { max_results: 100 };
  await call('get_media_buys', { account: ACCOUNT, status_filter: ['paused'], pagination });
  await call('list_creatives', { account: ACCOUNT, pagination });
}

/** Reads and writes without pause, against a replica that the kernel holds to a pod's default limit. */
export async function measureMemory(postgresUrl: string, seconds: number): Promise<Figure[]> {
  await using tenant = await newTenant(postgresUrl);
  using cgroup = limitMemory(LIMIT_MIB);
  await using agent = await tenant.start(cgroup.launcher);
  let calls = 0;
  const call = async (tool: string, request: object) => {
    const text = await post(agent.url, toolCallBody(tool, request));
    calls++;
    return JSON.parse(text).result.structuredContent;
  };
  const peaks: number[] = [];
  const watch = async () => {
    while (peaks.length < STRETCHES) {
      await sleep((seconds * 1000) / STRETCHES, undefined, { ref: false });
      peaks.push(memoryOf(agent.pid).peak);
    }
  };
  const buy = async () => {
    while (peaks.length < STRETCHES) await buyOnce(call);
  };
  await Promise.all([watch(), ...Array.from({ length: BUYERS }, buy)]);
  return [
    {
      name: `${seconds} s of reads and writes in a ${LIMIT_MIB} MiB cgroup`,
      measured: `${calls} calls, none failed; ${cgroup.peakMiB().toFixed(0)} MiB charged at most`,
      target: 'not killed',
    },
    {
      name: 'Peak resident memory, by the end of each quarter',
      measured: `${peaks.map((peak) => peak.toFixed(0)).join(', ')} MiB`,
    },
  ];
}
