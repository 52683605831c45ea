import { afterAll, afterEach, expect, test, vi } from 'vitest';
import { AdapterError } from '../../agent/model/ad-server/errors.ts';
import { ACCOUNT, displayPackage, order, write } from '../support/buyer.ts';
import { bannerCalled, book, image, listed, named, readBuy, sync } from './samples.ts';
import { startWatchedAgent } from './watched-agent.ts';

const { agent, adServer } = await startWatchedAgent();
afterAll(agent.close);
afterEach(() => void (adServer.trouble = undefined));

const winter = (id: string, width = 300, height = 250) =>
  bannerCalled(id, { assets: { image: image(width, height, 'winter') } });
const assigning = (creative_id: string, package_id: string, more = {}) => ({
  assignments: [{ creative_id, package_id, ...more }],
});
const pause = (media_buy_id: string) => agent.call('update_media_buy', write({ media_buy_id, paused: true }));

test("[creative.assigned-on-ad-server] assignments sent as the spec's list reach the ad server, and add to those there", async () => {
  const { buyId, packageId } = await book(agent);
  await sync(agent, [bannerCalled('older')]);
  const results = await sync(agent, [bannerCalled('newer')], assigning('older', packageId));
  expect(results).toMatchObject([
    { action: 'created' },
    { creative_id: 'older', action: 'unchanged', assigned_to: [packageId] },
  ]);
  await sync(agent, [bannerCalled('newer')], assigning('newer', packageId, { weight: 30 }));
  expect(adServer.serving.get(packageId)).toMatchObject([
    { id: 'older', mediaUrl: image().url, clickUrl: 'https://acmeoutdoor.example/autumn' },
    { id: 'newer', weight: 30 },
  ]);
  expect(await readBuy(agent, buyId)).toMatchObject({ status: 'active' });
});

test('[creative.assigned-on-ad-server] a creative that was assigned before it existed serves once it is synced', async () => {
  const { packageId } = await book(agent, { creative_assignments: [{ creative_id: 'late' }] });
  await sync(agent, [bannerCalled('late')]);
  expect(adServer.serving.get(packageId)).toMatchObject([{ id: 'late' }]);
});

test('[creative.assignment-refused] a wrong assignment fails a strict sync, and only itself in a lenient one', async () => {
  const [mine, theirs] = [await book(agent), await book(agent.as('rival'))];
  const creatives = [bannerCalled('fits'), named('display_320x50', { image: image(320, 50) })];
  const assignments = [
    { creative_id: 'fits', package_id: mine.packageId },
    { creative_id: 'fits', package_id: theirs.packageId },
    { creative_id: 'display_320x50', package_id: mine.packageId },
    { creative_id: 'nothing', package_id: mine.packageId },
  ];
  expect((await sync(agent, creatives, { assignments })).map(({ errors }: any) => errors[0].code)).toEqual([
    'PACKAGE_NOT_FOUND',
    'VALIDATION_ERROR',
    'CREATIVE_NOT_FOUND',
  ]);
  expect(await listed(agent, 'fits')).toBeUndefined();
  expect(await sync(agent, creatives, { assignments, validation_mode: 'lenient' })).toMatchObject([
    {
      action: 'created',
      assigned_to: [mine.packageId],
      assignment_errors: { [theirs.packageId]: expect.stringContaining('PACKAGE_NOT_FOUND') },
    },
    {
      action: 'created',
      assignment_errors: { [mine.packageId]: expect.stringContaining('display_320x50_image') },
    },
    { action: 'failed' },
  ]);
  expect(adServer.serving.get(mine.packageId)).toMatchObject([{ id: 'fits' }]);
  expect(adServer.serving.has(theirs.packageId)).toBe(false);
});

test('[creative.assignment-honest] what the ad server refused is not reported as assigned', async () => {
  const { packageId } = await book(agent);
  adServer.trouble = new AdapterError('permanent', 'The file is too large.');
  const [result] = await sync(agent, [bannerCalled('heavy')], assigning('heavy', packageId));
  expect(result.assigned_to).toBeUndefined();
  expect(result.assignment_errors[packageId]).toContain('The file is too large.');
  expect((await listed(agent, 'heavy')).assignments.assignment_count).toBe(0);
});

test('[creative.assignment-honest] what the ad server has not yet got is reported as under way, and arrives', async () => {
  const { packageId } = await book(agent);
  const { timing } = agent.agent;
  const { answerWithinMs } = timing;
  [adServer.trouble, timing.answerWithinMs] = [new Error('Down.'), 100];
  const [result] = await sync(agent, [bannerCalled('delayed')], assigning('delayed', packageId));
  [adServer.trouble, timing.answerWithinMs] = [undefined, answerWithinMs];
  expect(result.assigned_to).toBeUndefined();
  expect(result.assignment_errors[packageId]).toContain('Not confirmed yet');
  await vi.waitFor(() => expect(adServer.serving.get(packageId)).toMatchObject([{ id: 'delayed' }]), 20_000);
});

test('[creative.active-delivery] what is serving is neither replaced nor archived, by a sync or inline', async () => {
  const account = { ...ACCOUNT, operator: 'serving.example' };
  const { packageId } = await book(agent, { creatives: [bannerCalled('live')] }, { account });
  const refused = [{ action: 'failed', errors: [{ code: 'INVALID_STATE' }] }];
  expect(await sync(agent, [winter('live')], { account })).toMatchObject(refused);
  const tidied = await sync(agent, [bannerCalled('spare')], {
    account,
    delete_missing: true,
    validation_mode: 'lenient',
  });
  expect(tidied.slice(1)).toMatchObject(refused);
  const another = order({ account, packages: [displayPackage({ creatives: [winter('live')] })] });
  expect(await agent.refusal('create_media_buy', another)).toMatchObject({ code: 'INVALID_STATE' });
  expect(await sync(agent, [bannerCalled('live', { name: 'Renamed' })], { account })).toMatchObject([
    { action: 'updated' },
  ]);
  expect(adServer.serving.get(packageId)).toMatchObject([{ mediaUrl: image().url }]);
});

test('[creative.replaced] a replacement on a paused buy must fit, and is on the ad server when the sync answers', async () => {
  const { buyId, packageId } = await book(agent, { creatives: [bannerCalled('swapped')] });
  await pause(buyId);
  expect(await sync(agent, [winter('swapped', 320, 50)])).toMatchObject([{ action: 'failed' }]);
  expect(await sync(agent, [winter('swapped')])).toEqual([
    { creative_id: 'swapped', action: 'updated', status: 'approved', changes: ['assets'] },
  ]);
  expect(adServer.serving.get(packageId)).toMatchObject([{ mediaUrl: image(300, 250, 'winter').url }]);
});

test('[creative.assignment-honest] a replacement that the ad server refused is reported', async () => {
  const { buyId, packageId } = await book(agent, { creatives: [bannerCalled('spurned')] });
  await pause(buyId);
  adServer.trouble = new AdapterError('permanent', 'The file is too large.');
  const [{ warnings }] = await sync(agent, [winter('spurned')]);
  expect(warnings).toEqual([expect.stringMatching(new RegExp(`${buyId}.*too large`))]);
  expect(adServer.serving.get(packageId)).toEqual([]);
});
