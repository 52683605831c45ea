// Brings the story up to date after a step. Nothing here makes the agent read its ad server, which would hide stale figures.
import { versionsIn } from './ad-servers/ad-server.ts';
import { MINUTE } from './days.ts';
import type { Scene } from './scene.ts';
import type { Reply } from './seller.ts';
import { isOpen, isOver, packagesOf } from './story.ts';
import type { Approval, Buy, Request, Shown, Story } from './story.ts';
import { noteStretch } from './traffic.ts';

export function bodyOf({ status, body }: Reply) {
  if (status >= 300) throw new Error(`HTTP ${status}: ${JSON.stringify(body)}`);
  return body;
}

const shownOf = (pkg: any): Shown => ({
  state: pkg.state,
  budget: Number(pkg.budget.amount),
  rate: Number(pkg.rate.amount),
  start: Date.parse(pkg.startTime),
  end: Date.parse(pkg.endTime),
  countries: String(pkg.targeting?.geo_countries ?? ''),
  goal: pkg.goal,
  spend: Number(pkg.delivered.spend.amount),
  impressions: pkg.delivered.impressions,
  clicks: pkg.delivered.clicks ?? 0,
});

async function readBuy({ seller, story }: Scene, buy: Buy) {
  const detail = bodyOf(await seller.admin(`GET /media-buys/${buy.id}`));
  buy.endedUnseen ||=
    detail.status === 'completed' && !isOver(buy.status) && buy.adapter !== story.settings.adapter;
  Object.assign(buy, { status: detail.status, paused: detail.paused, end: Date.parse(detail.endTime) });
  for (const [index, pkg] of detail.packages.entries()) {
    const known = buy.packages.find(({ id }) => id === pkg.id);
    if (known) {
      known.shown = shownOf(pkg);
      continue;
    }
    buy.packages.push({
      id: pkg.id,
      label: `${buy.label}${index + 1}`,
      buy,
      productId: pkg.productId,
      model: pkg.pricingModel,
      shown: shownOf(pkg),
      entries: [],
      stretches: [],
      restated: 0,
      lateUnits: 0,
      edited: {},
    });
    // It may have been booked after its start.
    noteStretch(buy.packages.at(-1)!, Math.min(story.now, Date.parse(pkg.startTime)), story.now);
    // Requests that had queued can add it and move its end in one step. It then began with any of those ends.
    const [first] = buy.packages.at(-1)!.stretches;
    const asked = story.requests.filter(
      (request) => request.buy === buy && (!request.outcome || request.outcome.step === story.step),
    );
    const ends = asked.flatMap(({ sets }) => (sets.end_time ? Date.parse(sets.end_time as string) : []));
    if (first) first.end = [Math.min(first.end[0], ...ends), Math.max(first.end[1], ...ends)];
  }
}

/** Takes down how a request ended, from its answer or its task. */
export function conclude(
  { story, touched }: Scene,
  request: Request,
  { result, error }: { result?: any; error?: any },
) {
  request.outcome = { step: story.step, at: story.now, result, error };
  if (!request.buy && !error) {
    const { adapter, dryRun, timeZone: zone } = request.settings[0]!;
    const label = String.fromCodePoint(65 + story.buys.length);
    const blank = { status: '', paused: false, end: 0, packages: [] };
    request.buy = { id: result.media_buy_id, label, buyer: request.buyer, adapter, dryRun, zone, ...blank };
    story.buys.push(request.buy);
  }
  if (request.buy) touched.add(request.buy);
}

async function readTasks(scene: Scene) {
  const { story, seller } = scene;
  for (const request of story.requests.filter(isOpen)) {
    const approval = story.waiting.find(({ taskId }) => taskId === request.taskId);
    request.inReview = approval && approval.kind !== 'handOff';
    if (approval) continue;
    const { buyer, taskId: task_id } = request;
    const reply = await seller.tool(buyer.token, 'get_task_status', { task_id, include_result: true });
    const { status, result, error } = bodyOf(reply);
    if (status === 'completed') conclude(scene, request, { result });
    else if (!['submitted', 'working'].includes(status))
      conclude(scene, request, { error: error ?? { code: status, message: status } });
  }
}

async function readLibrary({ story, seller }: Scene) {
  const failed = story.requests.filter(
    ({ outcome, inline }) => outcome?.step === story.step && outcome.error && inline.length > 0,
  );
  for (const { buyer, inline } of failed) {
    const filters = { creative_ids: inline.map((version) => version.replace(/-v\d+$/, '')) };
    const { creatives } = bodyOf(await seller.tool(buyer.token, 'list_creatives', { filters }));
    story.library = [...(story.library ?? []), ...versionsIn(creatives)];
  }
}

export function readLines({ story, server, earlierLines }: Scene) {
  story.lines = server.lines(earlierLines);
  for (const pkg of packagesOf(story)) {
    const own = story.lines.filter(({ packageId }) => packageId === pkg.id);
    pkg.line = own.find(({ state }) => state !== 'archived') ?? own[0];
  }
}

const near = (a: number, b: number) => Math.abs(a - b) <= MINUTE;

/** An edit made on the ad server is no longer news once the console shows it. */
function forgetAdopted({ story }: Scene) {
  for (const { edited, shown, buy, was } of packagesOf(story)) {
    const state =
      buy.status === 'canceled' || shown.state === 'canceled'
        ? 'archived'
        : buy.paused
          ? 'paused'
          : shown.state;
    if (edited.state === state) delete edited.state;
    for (const date of ['start', 'end'] as const)
      if (near(edited[date] ?? 0, shown[date])) delete edited[date];
    if (edited.goal && (shown.budget !== was?.budget || story.swept)) delete edited.goal;
  }
}

/** Not by id, which is random: a replay must pick the same one. */
const placeOf = ({ requests, buys }: Story, { kind, taskId, subjectId, details }: Approval) =>
  String([
    kind,
    details.name,
    buys.find(({ id }) => id === subjectId)?.label,
    requests.findIndex((each) => taskId && each.taskId === taskId),
  ]);

/** `called` is false when the step did not reach the agent, and so cannot have moved an approval or a task. */
export async function observe(scene: Scene, called: boolean) {
  const { story, seller, touched, seen, buyers } = scene;
  if (called) {
    const { items } = bodyOf(await seller.admin('GET /approvals?status=waiting&limit=200'));
    story.waiting = items
      .filter(({ advertiserId }: any) => buyers.some(({ advertiser }) => advertiser === advertiserId))
      .toSorted((a: Approval, b: Approval) => placeOf(story, a).localeCompare(placeOf(story, b)));
    for (const approval of story.waiting) seen.set(approval.id, approval);
    await readTasks(scene);
    await readLibrary(scene);
  }
  for (const buy of touched) await readBuy(scene, buy);
  // Reading a buy that is past its end starts jobs, which must not run on while the clock is moved.
  if (touched.size > 0) await seller.settle();
  story.busy = seller.isBusy();
  readLines(scene);
  for (const pkg of packagesOf(story)) pkg.wasEdited = { ...pkg.edited };
  forgetAdopted(scene);
}
