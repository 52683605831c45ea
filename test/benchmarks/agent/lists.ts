import { adminAt } from '../../support/admin.ts';
import { ACCOUNT } from '../../support/buyer.ts';
import { fill } from './fill.ts';
import { median, newTenant, post } from './rig.ts';
import { toolCallBody } from '../../support/mcp.ts';
import type { Figure } from './rig.ts';

const SAMPLES = 200;

const tool = (name: string, request: object) => (url: string) => post(url, toolCallBody(name, request));
const admin = (path: string) => (url: string) => adminAt(url).call(`GET ${path}`);

const LISTS = {
  'get_products, brief': tool('get_products', {
    buying_mode: 'brief',
    brief: 'Banners in the travel section',
  }),
  'get_products, wholesale': tool('get_products', { buying_mode: 'wholesale' }),
  get_media_buys: tool('get_media_buys', {}),
  'get_media_buys, of an account': tool('get_media_buys', {
    account: ACCOUNT,
    status_filter: ['active', 'completed'],
  }),
  list_creatives: tool('list_creatives', {}),
  list_tasks: tool('list_tasks', {}),
  'Console, media buys': admin('/media-buys'),
  'Console, products': admin('/products'),
  'Console, approvals': admin('/approvals?status=waiting'),
  'Console, audit log': admin('/audit'),
  'Console, audit log by operation': admin('/audit?operation=media_buy.updated'),
};

/** The time of a page with 100 products, 10,000 buys and 100,000 audit entries, and with ten times as many. */
export async function measureLists(postgresUrl: string): Promise<Figure[]> {
  await using stack = new AsyncDisposableStack();
  const urls: string[] = [];
  for (const products of [100, 1000]) {
    const tenant = stack.use(await newTenant(postgresUrl));
    const filler = await tenant.start();
    await fill(filler.url, tenant.databaseUrl, products).finally(() => filler.kill('SIGTERM'));
    urls.push(stack.use(await tenant.start()).url);
  }
  const figures: Figure[] = [];
  for (const [name, page] of Object.entries(LISTS)) {
    const times = urls.map((): number[] => []);
    for (let sample = 0; sample < SAMPLES * urls.length; sample++) {
      const began = performance.now();
      await page(urls[sample % urls.length]!);
      times[sample % urls.length]!.push(performance.now() - began);
    }
    const [small, large] = times.map(median) as [number, number];
    figures.push({
      name: `${name}, at ten times the data`,
      measured: `${(large / small).toFixed(2)} times (${small.toFixed(1)} to ${large.toFixed(1)} ms)`,
      target: '2 times or less',
      met: large <= 2 * small,
    });
  }
  return figures;
}
