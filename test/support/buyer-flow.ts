import assert from 'node:assert/strict';
import { randomUUID } from 'node:crypto';
import { Client, StreamableHTTPClientTransport } from '@modelcontextprotocol/client';
import { ACCOUNT, banner, order, write } from './buyer.ts';

const BUDGET = 5000;

async function connect(url: string, token: string) {
  const client = new Client({ name: 'avails-buyer-flow', version: '1.0.0' });
  const requestInit = { headers: { authorization: `Bearer ${token}` } };
  await client.connect(new StreamableHTTPClientTransport(new URL(`${url}/mcp`), { requestInit }));
  const send = async (name: string, request: object): Promise<any> => {
    const { structuredContent, isError } = await client.callTool({ name, arguments: { ...request } });
    assert.ok(!isError, `${name} was refused: ${JSON.stringify(structuredContent)}`);
    return structuredContent;
  };
  return { call: send, [Symbol.asyncDispose]: () => client.close() };
}

/** A buy as the official MCP client reads it. */
export async function readBuy(url: string, token: string, mediaBuyId: string) {
  await using buyer = await connect(url, token);
  const { media_buys } = await buyer.call('get_media_buys', {
    account: ACCOUNT,
    media_buy_ids: [mediaBuyId],
  });
  assert.equal(media_buys.length, 1);
  return media_buys[0];
}

/**
 * The main job on the example tenant, through the official MCP client: find a product, sync a creative, book,
 * pause and read delivery. Throws on any wrong answer, and returns the buy as it then reads.
 */
export async function runBuyerFlow(url: string, token: string) {
  await using buyer = await connect(url, token);

  const brief = { buying_mode: 'brief', brief: 'Display banners on the front page', brand: ACCOUNT.brand };
  const [product] = (await buyer.call('get_products', brief)).products;
  assert.equal(product.product_id, 'homepage-display');

  const creativeId = `banner-${randomUUID()}`;
  const synced = await buyer.call(
    'sync_creatives',
    write({ creatives: [banner({ creative_id: creativeId })] }),
  );
  assert.equal(synced.creatives[0].action, 'created');

  const wanted = {
    product_id: product.product_id,
    pricing_option_id: product.pricing_options[0].pricing_option_id,
    budget: BUDGET,
    creative_assignments: [{ creative_id: creativeId }],
  };
  const { media_buy_id } = await buyer.call('create_media_buy', order({ packages: [wanted] }));
  assert.ok(media_buy_id, 'The buy was not booked at once.');

  await buyer.call('update_media_buy', write({ media_buy_id, paused: true }));

  const delivery = await buyer.call('get_media_buy_delivery', {
    account: ACCOUNT,
    media_buy_ids: [media_buy_id],
  });
  assert.equal(delivery.currency, 'USD');
  const [delivered] = delivery.media_buy_deliveries;
  assert.deepEqual([delivered.media_buy_id, delivered.status], [media_buy_id, 'paused']);
  assert.ok(delivered.totals.spend >= 0 && delivered.totals.spend <= BUDGET);

  const buy = await readBuy(url, token, media_buy_id);
  assert.deepEqual([buy.status, buy.total_budget], ['paused', BUDGET]);
  assert.equal(buy.packages[0].creative_assignments[0].creative_id, creativeId);
  return buy;
}
