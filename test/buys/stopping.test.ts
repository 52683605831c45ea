import { afterAll, afterEach, beforeAll, expect, test } from 'vitest';
import { AdapterError } from '../../agent/model/ad-server/errors.ts';
import { SYSTEM } from '../../agent/model/audit.ts';
import { judgeCreative } from '../../agent/sales/trafficking/status.ts';
import { transaction } from '../../agent/store/database.ts';
import { startTestAgent } from '../support/agent.ts';
import type { TestAgent } from '../support/agent.ts';
import { banner, displayPackage, order, write } from '../support/buyer.ts';
import { decide, finished, readBack, update, updatePackage, waiting } from './buying.ts';
import { only, recordingAdapter } from './recording-adapter.ts';

const adServer = recordingAdapter();
let agent: TestAgent;
beforeAll(async () => {
  agent = await startTestAgent({ adapter: adServer.adapter, timing: { retryMs: 5 } });
});
afterEach(() => {
  for (const hooks of [adServer.before, adServer.after])
    for (const name of Object.keys(hooks)) Reflect.deleteProperty(hooks, name);
});
afterAll(() => agent.close());

const named = (creative_id: string) => banner({ creative_id });
const ids = (buy: any) => buy.packages[0].creatives.map(({ id }: any) => id);
const served = (buy: any) => ids(adServer.orders.get(buy.media_buy_id));
const reject = (id: string) =>
  transaction(agent.agent.db, (tx) =>
    judgeCreative(agent.agent, tx, { advertiserId: 'acme', sandbox: false }, id, {
      to: 'rejected',
      by: SYSTEM,
      reason: 'No.',
    }),
  );

/** A buy that serves one creative, and has been assigned another that is not yet synced. */
const book = (serving: string, coming: string) =>
  agent.call(
    'create_media_buy',
    order({
      packages: [
        displayPackage({ creatives: [named(serving)], creative_assignments: [{ creative_id: coming }] }),
      ],
    }),
  );

test('[booking.rejected-creative-stops] after an association whose answer was lost', async () => {
  const buy = await agent.call('create_media_buy', order());
  await agent.call('sync_creatives', write({ creatives: [named('lost')] }));
  adServer.after.associateCreatives = only(1, async () => {
    await reject('lost');
    throw new AdapterError('retry', 'Timed out.');
  });
  await agent.call(
    'update_media_buy',
    updatePackage(buy, { creative_assignments: [{ creative_id: 'lost' }] }),
  );
  expect(adServer.calls.filter((name) => !name.startsWith('read')).slice(-4)).toEqual([
    'updateBuy',
    'associateCreatives',
    'updateBuy',
    'associateCreatives',
  ]);
  expect(served(buy)).toEqual([]);
});

test('[booking.rejected-creative-stops] behind an upload that keeps failing, which arrives once it can', async () => {
  const buy = await book('first', 'slow');
  adServer.before.uploadCreative = () => Promise.reject(new AdapterError('retry', 'Unavailable.'));
  await agent.call('sync_creatives', write({ creatives: [named('slow')] }));
  await reject('first');
  await expect.poll(() => served(buy)).toEqual([]);
  adServer.before.uploadCreative = undefined;
  await expect.poll(() => served(buy)).toEqual(['slow']);
});

test('[booking.rejected-creative-stops] beside a creative that the ad server refuses', async () => {
  const buy = await book('old', 'unfit');
  adServer.before.associateCreatives = (_, wanted) =>
    ids(wanted).includes('unfit') ? Promise.reject(new AdapterError('permanent', 'Wrong size.')) : undefined;
  await agent.call('sync_creatives', write({ creatives: [named('unfit')] }));
  await reject('old');
  await expect.poll(() => served(buy)).toEqual([]);
  expect((await readBack(agent, buy)).packages[0].creative_approvals).toContainEqual({
    creative_id: 'unfit',
    approval_status: 'rejected',
    rejection_reason: 'Wrong size.',
  });
});

test('[booking.rejected-creative-stops] when a person has been asked to enter it', async () => {
  const buy = await agent.call('create_media_buy', order());
  await agent.call('sync_creatives', write({ creatives: [named('entered')] }));
  adServer.before.updateBuy = (call, wanted) =>
    call.handedBack
      ? undefined
      : { handOff: { title: 'Enter', instructions: '', details: ids(wanted), needsIds: false } };
  const task = await agent.call(
    'update_media_buy',
    updatePackage(buy, { creative_assignments: [{ creative_id: 'entered' }] }),
  );
  await reject('entered');
  await decide(agent, 'approve');
  await finished(agent, task);
  expect([served(buy), (await waiting(agent)).details.details]).toEqual([['entered'], []]);
  await decide(agent, 'approve');
  await expect.poll(() => served(buy)).toEqual([]);
});

test('[booking.stop-overtakes] a raise that keeps failing gives way to the cancel behind it', async () => {
  const buy = await agent.call('create_media_buy', order());
  const [reached, gate] = [Promise.withResolvers<void>(), Promise.withResolvers<void>()];
  adServer.before.updateBuy = async (_, wanted) => {
    if (wanted.packages[0].budget.amount !== '9000') return;
    reached.resolve();
    await gate.promise;
    throw new AdapterError('retry', 'No forecast yet.');
  };
  const raise = agent.refusal('update_media_buy', updatePackage(buy, { budget: 9000 }));
  await reached.promise;
  const cancel = agent.call('update_media_buy', update(buy, { canceled: true }));
  gate.resolve();
  expect([(await raise).code, (await cancel).media_buy_status]).toEqual(['INVALID_STATE', 'canceled']);
});
