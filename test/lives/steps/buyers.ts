import { randomUUID } from 'node:crypto';
import { DAY, HOUR, iso, spoken } from '../days.ts';
import { conclude } from '../observe.ts';
import { anyOf, chance, inCurrency, touch, unfinished } from '../scene.ts';
import type { Scene, Step } from '../scene.ts';
import { PRODUCTS } from '../settings.ts';
import { costOf, deliveredOf, isConnected, sum, unitsOf } from '../story.ts';
import type { Buy, Buyer, Package, Request } from '../story.ts';

const MOST_BUYS = 2;
const MOST_PACKAGES = 4;

const amount = ({ story }: Scene, dollars: number) => inCurrency(story.settings.currency, dollars);

/** At noon or late in the evening in New York: never an hour that summer time repeats. */
const timeIn = ({ story, random }: Scene, least: number, most: number) =>
  (Math.floor(story.now / DAY) + random.between(least, most)) * DAY + random.pick([17, 27]) * HOUR;

function creativeOf({ story }: Scene, { id, version }: Scene['creatives'][number]) {
  const name = `${id}-v${version}`;
  const landing_page_url = { asset_type: 'url', url: 'https://advertiser.example/' };
  const audio_main = { asset_type: 'audio', url: `https://cdn.example/${name}.mp3`, duration_ms: 30_000 };
  const tag = { asset_type: 'html', content: `<p>${name}</p>` };
  return story.adapter === 'triton'
    ? { creative_id: id, name, format_kind: 'audio_hosted', assets: { audio_main } }
    : { creative_id: id, name, format_kind: 'display_tag', assets: { tag, landing_page_url } };
}

function newCreative(scene: Scene, buyer: Buyer) {
  scene.creatives.push({ id: `art-${scene.creatives.length + 1}`, version: 1, buyer });
  return creativeOf(scene, scene.creatives.at(-1)!);
}

function newPackage(scene: Scene, buyer: Buyer) {
  const { story, random, server } = scene;
  const onSale = PRODUCTS.filter(({ model }) => server.models.includes(model));
  // Rivals meet on one product more often than chance would have it.
  const booked = story.buys.flatMap(({ packages }) => packages.map(({ productId }) => productId));
  const wanted = chance(scene, 0.3) ? anyOf(scene, booked) : chance(scene, 0.2) ? 'auction' : undefined;
  const { id, model, auction } = onSale.find((product) => product.id === wanted) ?? random.pick(onSale);
  const price = story.settings.prices[id]!;
  const fraction = story.settings.currency === 'JPY' && chance(scene, 0.3) ? 0.5 : 0;
  const budget =
    model === 'flat_rate'
      ? price
      : amount(scene, random.pick([1000, 2500, 3111.1, 4000, 9000, 9900])) + fraction;
  const exact = model === 'cpm' && !auction && fraction === 0 && chance(scene, 0.1);
  return {
    product_id: id,
    pricing_option_id: 'price',
    budget,
    bid_price: auction && price * random.pick([1.25, 2, 5]),
    // As many as the budget pays for, give or take the rounding of its last cent.
    impressions: exact ? Math.ceil((budget * 1000) / price) : undefined,
    pacing: model !== 'flat_rate' && chance(scene, 0.2) ? 'asap' : undefined,
    creatives: chance(scene, 0.9) ? [newCreative(scene, buyer)] : undefined,
  };
}

/** Each field that a change sets, so that the oracle can tell which request replaces which. */
function fieldsOf({ packages = [], new_packages: _, ...own }: any): Record<string, unknown> {
  const ofPackages = packages.flatMap(({ package_id, ...fields }: any) =>
    Object.entries(fields).map(([name, value]) => [`${package_id}.${name}`, value]),
  );
  return { ...own, ...Object.fromEntries(ofPackages) };
}

const stops = ([field, value]: [string, unknown]) => /(paused|canceled)$/.test(field) && value === true;

function inWords({ story }: Scene, body: object) {
  const labels = new Map(story.buys.flatMap(({ packages }) => packages.map(({ id, label }) => [id, label])));
  const shorten = (key: string, value: any) =>
    key === 'creatives'
      ? value?.[0].name
      : /^(pricing_option_id|brand)$/.test(key)
        ? undefined
        : key.endsWith('_time') && value !== 'asap'
          ? spoken(Date.parse(value))
          : (labels.get(value) ?? value);
  return JSON.stringify(body, shorten)
    .replaceAll('"', '')
    .replaceAll(/,|:(?!\d\d\b[,}])/g, '$& ');
}

async function ask(scene: Scene, buyer: Buyer, buy: Buy | undefined, body: any) {
  const { story, seller, server, random } = scene;
  const sets = buy ? fieldsOf(body) : {};
  const request: Request = {
    number: story.requests.length + 1,
    buyer,
    buy,
    body,
    sets,
    isStop: !!buy && !body.new_packages && Object.entries(sets).every(stops),
    askedAt: story.now,
    settings: [story.settings],
    inline: [...(body.packages ?? []), ...(body.new_packages ?? [])].flatMap(({ creatives = [] }) =>
      creatives.map(({ name }: any) => name),
    ),
  };
  story.requests.push(request);
  if (Object.entries(sets).some(stops)) buy!.stopAskedAt = story.now;
  // Only on a quiet ad server, so that the fault strikes this request and no other.
  const mishap =
    server.api && !story.outage && !story.busy && !request.isStop && chance(scene, 0.12)
      ? random.pick(['refuse', 'dropAfter'] as const)
      : undefined;
  let writes = random.between(0, 3);
  if (mishap)
    server.api!.fake.failOnce(
      mishap,
      ({ method, path }) => method !== 'GET' && !/report|token|search/.test(path) && writes-- === 0,
    );
  const envelope = { idempotency_key: randomUUID(), account: buyer.account, media_buy_id: buy?.id };
  const { status, body: answer } = await seller.tool(
    buyer.token,
    buy ? 'update_media_buy' : 'create_media_buy',
    { ...envelope, ...body },
  );
  const struck = mishap && !server.api!.fake.faultFor;
  if (mishap) server.api!.fake.faultFor = undefined;
  if (status === 202) request.taskId = answer.task_id;
  else conclude(scene, request, status === 200 ? { result: answer } : { error: answer.adcp_error });
  if (buy) scene.touched.add(buy);
  return `Request ${request.number}: ${buyer.name} ${buy ? `changes ${buy.label}` : 'books'} ${inWords(scene, body)}${struck ? `, and one write meets ${mishap}` : ''}`;
}

export const book: Step = (scene) => {
  const { adapter, dryRun } = scene.story.settings;
  if (unfinished(scene).filter((buy) => buy.adapter === adapter && buy.dryRun === dryRun).length >= MOST_BUYS)
    return undefined;
  const buyer = scene.random.pick(scene.buyers);
  const later = chance(scene, 0.25);
  return ask(scene, buyer, undefined, {
    brand: buyer.account.brand,
    start_time: later ? iso(timeIn(scene, 1, 3)) : 'asap',
    end_time: iso(timeIn(scene, later ? 5 : 3, 14)),
    packages: Array.from({ length: scene.random.pick([1, 1, 2]) }, () => newPackage(scene, buyer)),
  });
};

/** A step that asks for a change to some package of some buy. Now and then the buy has finished. */
const changing =
  (change: (scene: Scene, pkg: Package) => object | undefined | false): Step =>
  (scene) => {
    const buy = anyOf(scene, chance(scene, 0.05) ? scene.story.buys : unfinished(scene));
    const pkg = anyOf(scene, buy?.packages.filter(({ shown }) => shown.state !== 'canceled') ?? []);
    const body = pkg && change(scene, pkg);
    return body ? ask(scene, pkg.buy.buyer, pkg.buy, body) : undefined;
  };

const ofPackage = ({ id }: Package, fields: object) => ({ packages: [{ package_id: id, ...fields }] });
const servedOf = (pkg: Package) =>
  sum(deliveredOf(pkg).map((each) => costOf(pkg.model, unitsOf(pkg.model, each), each.rate[0])));

export const changeBudget = changing((scene, pkg) => {
  const { budget } = pkg.shown;
  const choices = [
    budget * 1.02,
    budget * 1.5,
    budget * 0.6,
    servedOf(pkg) * 0.8,
    servedOf(pkg) * 1.1,
    amount(scene, 15_000),
  ];
  const wanted = Math.round(scene.random.pick(choices));
  return pkg.model !== 'flat_rate' && wanted > 0 && ofPackage(pkg, { budget: wanted });
});

export const raiseOldPrice = changing(({ story }, pkg) => {
  const { productId, model, shown } = pkg;
  const isOld = productId in story.settings.expiries || story.settings.prices[productId]! > shown.rate;
  return isOld && model !== 'flat_rate' && ofPackage(pkg, { budget: Math.round(shown.budget * 1.01) });
});

export const moveBudget = changing((scene, from) => {
  const metered = from.buy.packages.filter(
    ({ model, shown }) => model !== 'flat_rate' && shown.state !== 'canceled',
  );
  const to = anyOf(
    scene,
    metered.filter((pkg) => pkg !== from),
  );
  const moved = Math.round(from.shown.budget * scene.random.pick([0.3, 0.9]));
  if (!to || !metered.includes(from)) return undefined;
  return {
    packages: [
      { package_id: from.id, budget: Math.round(from.shown.budget - moved) },
      { package_id: to.id, budget: Math.round(to.shown.budget + moved) },
    ],
  };
});

export const changeBid = changing(
  (scene, pkg) =>
    pkg.productId === 'auction' &&
    ofPackage(pkg, { bid_price: amount(scene, scene.random.pick([5, 8, 20, 31.25])) }),
);

export const changeDates = changing((scene, pkg) => {
  if (pkg.shown.start > scene.story.now && chance(scene, 0.3))
    return { start_time: iso(timeIn(scene, 1, 3)) };
  const end_time = iso(timeIn(scene, 1, 16));
  return chance(scene, 0.25) ? ofPackage(pkg, { end_time }) : { end_time };
});

export const changeTargeting = changing((scene, pkg) =>
  ofPackage(pkg, { targeting_overlay: { geo_countries: [scene.random.pick(['US', 'CA'])] } }),
);

export const pause = changing((scene, pkg) =>
  chance(scene, 0.6) ? { paused: true } : ofPackage(pkg, { paused: true }),
);

export const resume = changing((scene, pkg) => {
  if (pkg.shown.state === 'paused') return ofPackage(pkg, { paused: false });
  return (pkg.buy.paused || pkg.held || chance(scene, 0.1)) && { paused: false };
});

export const cancel = changing((scene, pkg) =>
  chance(scene, 0.5) ? { canceled: true } : ofPackage(pkg, { canceled: true }),
);

export const addPackage = changing(
  (scene, pkg) =>
    pkg.buy.packages.length < MOST_PACKAGES && {
      ...(chance(scene, 0.5) && ofPackage(pkg, { canceled: true })),
      new_packages: [newPackage(scene, pkg.buy.buyer)],
    },
);

export const swapCreative = changing((scene, pkg) =>
  ofPackage(pkg, { creatives: [newCreative(scene, pkg.buy.buyer)] }),
);

export const reviseCreative: Step = async (scene) => {
  const creative = anyOf(scene, scene.creatives);
  if (!creative) return undefined;
  creative.version++;
  const { buyer } = creative;
  const request = {
    idempotency_key: randomUUID(),
    account: buyer.account,
    creatives: [creativeOf(scene, creative)],
  };
  const { body } = await scene.seller.tool(buyer.token, 'sync_creatives', request);
  const own = unfinished(scene).filter((buy) => buy.buyer.advertiser === buyer.advertiser);
  touch(scene, own);
  for (const buy of own)
    buy.creativeReplaced ||= buy.packages.some(({ line }) =>
      line?.creatives.some((name) => name.startsWith(`${creative.id}-`)),
    );
  return `${buyer.name} syncs ${creative.id}-v${creative.version}: ${body.creatives?.[0].action ?? body.adcp_error?.code ?? body.status}`;
};

export async function read(scene: Scene, buy: Buy) {
  const { story, seller } = scene;
  const request = { account: buy.buyer.account, media_buy_ids: [buy.id] };
  const { body: delivery } = await seller.tool(buy.buyer.token, 'get_media_buy_delivery', request);
  const { body: views } = await seller.tool(buy.buyer.token, 'get_media_buys', request);
  const fresh =
    isConnected(story, buy) && [undefined, 'creatives'].includes(story.outage) && !delivery.errors?.length;
  story.readings.push({
    buy,
    view: views.media_buys?.[0],
    report: delivery.media_buy_deliveries?.[0],
    fresh,
  });
  scene.touched.add(buy);
}

export const readReport: Step = async (scene) => {
  const buy = anyOf(scene, scene.story.buys);
  if (buy) await read(scene, buy);
  return buy && `${buy.buyer.name} reads the report of ${buy.label}`;
};
