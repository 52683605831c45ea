import { randomUUID } from 'node:crypto';
import { afterAll, describe, expect, test } from 'vitest';
import { assertResponse } from '../support/adcp-schemas.ts';
import { startTestAgent } from '../support/agent.ts';
import { ACCOUNT, banner, displayPackage, order, write } from '../support/buyer.ts';
import { CLIENTS } from './clients.ts';

const agent = await startTestAgent();
afterAll(agent.close);

describe.for(Object.entries(CLIENTS))('%s', ([, connect]) => {
  test('[doors.same-scenario] finds a product, syncs a creative, books, pauses and reads delivery', async () => {
    const send = await connect(agent.url);
    const call = async (tool: string, request: object) => {
      const response = await send(tool, request);
      expect(response.adcp_error).toBeUndefined();
      await assertResponse(tool, response);
      return response;
    };
    const { products } = await call('get_products', {
      buying_mode: 'brief',
      brief: 'Banners on the front page',
    });
    expect(products[0].product_id).toBe('homepage-display');
    const creative_id = randomUUID();
    await call('sync_creatives', write({ creatives: [banner({ creative_id })] }));
    const { media_buy_id } = await call(
      'create_media_buy',
      order({ packages: [displayPackage({ creative_assignments: [{ creative_id }] })] }),
    );
    await call('update_media_buy', write({ media_buy_id, paused: true }));
    const ids = { account: ACCOUNT, media_buy_ids: [media_buy_id] };
    expect((await call('get_media_buys', ids)).media_buys).toMatchObject([
      { status: 'paused', total_budget: 5000 },
    ]);
    expect((await call('get_media_buy_delivery', ids)).media_buy_deliveries).toMatchObject([
      { media_buy_id },
    ]);
  });

  test('[doors.same-errors] a refusal has its code, recovery and context', async () => {
    const call = await connect(agent.url);
    const context = { trace: 'größe', nested: [1, { a: null }] };
    const error = { code: 'MEDIA_BUY_NOT_FOUND', recovery: 'correctable' };
    const response = await call(
      'update_media_buy',
      write({ media_buy_id: 'missing', paused: true, context }),
    );
    expect(response).toMatchObject({ status: 'failed', adcp_error: error, errors: [error], context });
  });

  test('[doors.same-keys] a retry through another door is replayed', async () => {
    const request = order();
    const { media_buy_id } = await agent.call('create_media_buy', request);
    expect(await (await connect(agent.url))('create_media_buy', request)).toMatchObject({
      media_buy_id,
      replayed: true,
    });
  });
});
