import { entriesOf, stateOf } from '../ad-servers/by-hand.ts';
import { dayIn } from '../days.ts';
import { bodyOf } from '../observe.ts';
import { anyOf, chance, inCurrency, touch, unfinished } from '../scene.ts';
import type { Scene, Step } from '../scene.ts';
import { deliveredOf, isConnected, isOpen, packagesOf, sum } from '../story.ts';
import type { Approval, Package } from '../story.ts';

function nameOf({ story }: Scene, { kind, taskId, subjectId, details }: Approval) {
  if (kind === 'creative') return `creative ${details.name}`;
  const request = story.requests.find((each) => taskId && each.taskId === taskId);
  const subject = request
    ? `request ${request.number}`
    : (story.buys.find(({ id }) => id === subjectId)?.label ?? 'a buy');
  return kind === 'handOff'
    ? `the hand-off of ${subject} (${details.summary.replaceAll(/pkg_\w+/g, 'package')})`
    : subject;
}

export async function decide(scene: Scene, approval: Approval, approve: boolean, disabled = false) {
  const { story, seller, server } = scene;
  const { id, kind, details, taskId } = approval;
  const ids = approve && kind === 'handOff' ? server.enter?.(details) : undefined;
  const { status } = await (approve
    ? seller.admin(`POST /approvals/${id}/approve`, { ids })
    : seller.admin(`POST /approvals/${id}/reject`, { reason: 'Not this one.' }));
  const request = story.requests.find((each) => taskId && each.taskId === taskId && isOpen(each));
  if (status === 200 && approve && kind === 'creative') story.approvedCreatives.add(details.name);
  if (status === 200 && approve && request && kind !== 'handOff')
    Object.assign(request, { approved: details, barred: disabled || request.buyer.suspended });
  if (kind === 'creative')
    touch(
      scene,
      unfinished(scene).filter(({ buyer }) => buyer.advertiser === approval.advertiserId),
    );
  for (const buy of story.buys) if (buy.id === approval.subjectId) scene.touched.add(buy);
  return `Staff ${approve ? 'approve' : 'reject'} ${nameOf(scene, approval)}${status === 200 ? '' : `: HTTP ${status}`}`;
}

const isReview = ({ kind }: Approval) => kind !== 'handOff';

export const review: Step = (scene) => {
  const approval = anyOf(scene, scene.story.waiting.filter(isReview));
  return approval && decide(scene, approval, chance(scene, 0.85));
};

/** From a page that was opened long ago. */
export const reviewLate: Step = (scene) => {
  const approval = anyOf(scene, [...scene.seen.values()].filter(isReview));
  return approval && decide(scene, approval, true);
};

/** Nobody works on an ad server that the publisher has left, and nobody declines to stop an ad. */
export const handOff: Step = (scene) => {
  const { waiting, settings, adapter } = scene.story;
  const approval = anyOf(
    scene,
    waiting.filter((each) => !isReview(each)),
  );
  if (!approval || settings.adapter !== adapter || settings.dryRun) return undefined;
  const stops = entriesOf(approval.details).some((entry) => stateOf(entry) !== 'live');
  return decide(scene, approval, stops || !approval.taskId || chance(scene, 0.92));
};

const inConsole =
  (action: 'pause' | 'resume' | 'cancel'): Step =>
  async (scene) => {
    const buy = anyOf(
      scene,
      unfinished(scene).filter(
        ({ paused, held, packages }) =>
          action !== 'resume' || paused || held || packages.some((pkg) => pkg.held),
      ),
    );
    if (!buy) return undefined;
    const body = action === 'cancel' ? { reason: 'A complaint.' } : {};
    const { status } = await scene.seller.admin(`POST /media-buys/${buy.id}/${action}`, body);
    scene.touched.add(buy);
    if (action !== 'resume') buy.stopAskedAt = scene.story.now;
    if (status < 300 && action === 'cancel') buy.canceledByStaff = true;
    if (status < 300 && action !== 'cancel') buy.held = action === 'pause';
    if (status < 300 && action === 'resume') for (const pkg of buy.packages) pkg.held = false;
    return `Staff ${action} ${buy.label} in the console: HTTP ${status}`;
  };

export const [pause, resume, cancel] = [inConsole('pause'), inConsole('resume'), inConsole('cancel')];

export const credit: Step = async (scene) => {
  const pkg = anyOf(
    scene,
    packagesOf(scene.story).filter(
      ({ shown }) => shown.spend > inCurrency(scene.story.settings.currency, 500),
    ),
  );
  if (!pkg) return undefined;
  const amount = inCurrency(scene.story.settings.currency, scene.random.pick([25, 400]));
  const body = { packageId: pkg.id, amount, reason: 'A make-good.' };
  const { status } = await scene.seller.admin(`POST /media-buys/${pkg.buy.id}/adjustments`, body);
  if (status < 300) {
    pkg.entries.push({ credit: amount });
    pkg.mayFall = true;
  }
  scene.touched.add(pkg.buy);
  return `Staff credit ${pkg.label} with ${amount}: HTTP ${status}`;
};

export const suspend: Step = async (scene) => {
  const { story, seller, buyers } = scene;
  const waits = story.requests
    .filter(({ inReview, outcome }) => inReview && !outcome)
    .map(({ buyer }) => buyer);
  const buyer = buyers.find(({ suspended }) => suspended) ?? anyOf(scene, waits);
  if (!buyer) return undefined;
  const path = `/advertisers/${buyer.advertiser}/accounts`;
  const { items } = bodyOf(await seller.admin(`GET ${path}`));
  const account = items.find(({ name }: any) => name.includes(buyer.account.brand.domain));
  const status = buyer.suspended ? 'active' : 'suspended';
  bodyOf(await seller.admin(`PATCH ${path}/${account.id}`, { status }));
  buyer.suspended = !buyer.suspended;
  for (const request of story.requests)
    if (request.buyer === buyer && isOpen(request)) request.barred = false;
  return `Staff make the account of ${buyer.name} ${status}`;
};

/** In one step, since a disabled advertiser cannot read what the oracle needs. */
export const approveForDisabled: Step = async (scene) => {
  const { story, seller } = scene;
  const approval = story.waiting.find(
    ({ kind, advertiserId }) =>
      ['mediaBuy', 'change'].includes(kind) && !story.settings.advertisers.includes(advertiserId),
  );
  if (!approval || story.outage || story.busy) return undefined;
  const route = `PATCH /advertisers/${approval.advertiserId}`;
  bodyOf(await seller.admin(route, { disabled: true }));
  const words = await decide(scene, approval, true, true);
  await seller.settle();
  bodyOf(await seller.admin(route, { disabled: false }));
  return `${words} while its advertiser is disabled`;
};

/** A person copies the days that are new or restated from an ad server that has no API. */
export async function enterDelivery({ story, seller, touched }: Scene, pkg: Package) {
  if (!isConnected(story, pkg.buy)) return;
  const { shown, line, model, buy } = pkg;
  const cents = (value: number) => Math.round(value * 100) / 100;
  const stated = new Map(
    deliveredOf(pkg).map((each) => {
      const flat = (shown.rate * (each.to - each.from)) / (line!.end - line!.start);
      const spend = model === 'flat_rate' ? (each.stated ?? flat) : each.revenue;
      return [each, story.settings.currency === 'JPY' ? Math.round(spend) : cents(spend)];
    }),
  );
  for (const [day, pieces] of Map.groupBy(stated.keys(), ({ from }) => dayIn(buy.zone, from))) {
    if (pieces.every((each) => each.stated === stated.get(each))) continue;
    const total = (field: 'impressions' | 'clicks') => sum(pieces.map((each) => each[field]));
    const spend = cents(sum(pieces.map((each) => stated.get(each)!)));
    const rows = [
      { packageId: pkg.id, day, impressions: total('impressions'), clicks: total('clicks'), spend },
    ];
    const { status } = await seller.admin(`PUT /media-buys/${buy.id}/delivery`, { rows });
    touched.add(buy);
    if (status < 300) for (const each of pieces) each.stated = stated.get(each);
  }
}
