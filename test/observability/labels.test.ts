import { expect, test } from 'vitest';
import { bearer, get, post, rpc, toolCall } from '../protocol/http.ts';
import { startTestAgent } from '../support/agent.ts';
import { displayPackage, order } from '../support/buyer.ts';

const CHOSEN = 'chosen_by_caller';

test('[observe.labels-bounded] nothing that a caller names reaches a label, at any door', async () => {
  await using agent = await startTestAgent();
  const message = {
    role: 'user',
    messageId: CHOSEN,
    parts: [{ kind: 'data', data: { skill: CHOSEN, input: {} } }],
  };
  const packages = [displayPackage({ product_id: CHOSEN, pricing_option_id: CHOSEN })];
  await agent.call('create_media_buy', order({ po_number: CHOSEN }));
  await agent.refusal('create_media_buy', order({ packages }));
  await agent.refusal('get_products', { buying_mode: 'wholesale', adcp_version: CHOSEN });
  for (const headers of [bearer(), bearer(CHOSEN), { ...bearer(), 'user-agent': CHOSEN }]) {
    await post(`${agent.url}/mcp`, toolCall(CHOSEN), headers);
    await post(`${agent.url}/mcp`, rpc(CHOSEN), headers);
    await post(`${agent.url}/a2a`, rpc('message/send', { message }), headers);
    for (const path of [CHOSEN, `api/v1/${CHOSEN}`, `api/v1/media-buys/${CHOSEN}`, `admin/api/${CHOSEN}`])
      await get(`${agent.url}/${path}`, headers);
  }

  const metrics = await agent.metrics();
  expect(metrics).toMatch(/^avails_auth_failures_total\{reason="invalid_token"\} [1-9]/m);
  expect(metrics).toContain('avails_booked_value_total{currency="USD"} 5000');
  expect(metrics).not.toMatch(new RegExp(`${CHOSEN}|acme`));
});
