import { isDeepStrictEqual } from 'node:util';
import type { Route } from '../../fake-server.ts';
import { actionRoute, masked, named } from './booking-routes.ts';
import type { Action } from './booking-routes.ts';
import { pageOf } from './listing.ts';
import type { Network } from './network.ts';
import { allowOnly, batchOf, compact, demand, demandFields, demandLength, lastId, N } from './rules.ts';

const CLICK = ['destinationUrl', 'destinationUrlType'];
const TRACKERS = 'thirdPartyImpressionTrackingUrls';

/** Required fields, then optional ones, from Google's reference. The copied protos have none of these. */
const KINDS: Record<string, [string[], string[]]> = {
  imageCreative: [['primaryImageAsset'], [...CLICK, TRACKERS, 'overrideSize', 'altText']],
  imageRedirectCreative: [['imageUrl'], [...CLICK, TRACKERS, 'altText']],
  thirdPartyCreative: [['snippet'], [...CLICK, TRACKERS, 'safeFrameCompatible']],
  html5Creative: [
    ['html5Asset'],
    [TRACKERS, 'thirdPartyClickTrackingUrl', 'overrideSize', 'safeFrameCompatible'],
  ],
  vastRedirectCreative: [
    ['vastXmlUrl', 'vastRedirectType', 'duration'],
    [...CLICK, 'trackingUrls', 'audio'],
  ],
  videoCreative: [['sourceUrl', 'vastInfo'], []],
  audioCreative: [['sourceUrl', 'vastInfo'], []],
};

function checkCreative(network: Network, { advertiser, displayName, size, ...rest }: any) {
  demandFields({ advertiser, displayName, size }, ['advertiser', 'displayName', 'size']);
  demandFields(size, ['width', 'height', 'sizeType']);
  demandLength(displayName, 255, 'displayName');
  named(network.companies, advertiser);
  const [kind = '', ...others] = Object.keys(rest);
  demand(KINDS[kind] && !others.length, 'ONE_KIND_REQUIRED', kind);
  const [details, [required, optional]] = [rest[kind], KINDS[kind]];
  demandFields(details, required);
  allowOnly(details, [...required, ...optional]);
  if (details.vastInfo)
    allowOnly(details.vastInfo, [...CLICK, 'duration', 'trackingUrls', 'allowDurationOverride']);
  const { destinationUrl, destinationUrlType, duration = '1s' } = details.vastInfo ?? details;
  demand(
    kind === 'html5Creative' || destinationUrlType === 'NONE' || destinationUrl,
    'REQUIRED',
    'destinationUrl',
  );
  demandLength(destinationUrl, 1024, 'destinationUrl');
  demand(/^\d+(\.\d+)?s$/.test(duration), 'INVALID_DURATION', 'duration');
  const asset = details.primaryImageAsset ?? details.html5Asset;
  if (!asset) return;
  allowOnly(asset, ['assetByteArray', 'fileName']);
  demand(/^[A-Za-z\d+/]+=*$/.test(asset.assetByteArray), 'INVALID_BYTES', 'assetByteArray');
  demand(
    (details.html5Asset ? /\.zip$/ : /\.(png|jpe?g|gif)$/).test(asset.fileName),
    'INVALID_FILE_TYPE',
    'fileName',
  );
}

export function creativeRoutes(network: Network): Record<string, Route> {
  const { creatives, associations, habits } = network;

  function associate(association: any) {
    allowOnly(association, ['lineItem', 'creative', 'sizes', 'manualCreativeRotationWeight']);
    const [item, creative] = [
      named(network.lineItems, association.lineItem),
      named(creatives, association.creative),
    ];
    const name = `${item.name}/creatives/${lastId(creative.name)}`;
    demand(!associations.some((other) => other.name === name), 'ALREADY_EXISTS', name, 409);
    demand(!item.archived, 'NOT_APPLICABLE', name);
    demand(
      named(network.orders, item.order).advertiser === creative.advertiser,
      'CREATIVE_IN_WRONG_ADVERTISERS_LIBRARY',
    );
    const expected = (size: object) =>
      item.creativePlaceholders.some((slot: any) => isDeepStrictEqual(slot.size, size));
    demand(
      (association.sizes?.length ? association.sizes : [creative.size]).every(expected),
      'INVALID_CREATIVE_SIZE',
    );
    const plays = !!(creative.vastRedirectCreative ?? creative.videoCreative ?? creative.audioCreative);
    demand(plays === (item.environmentType === 'VIDEO_PLAYER'), 'INVALID_CREATIVE_FOR_ENVIRONMENT');
    return { manualCreativeRotationWeight: 10, ...compact(association), name, status: 'ACTIVE' };
  }

  const become = (status: string): Action => [
    (association) => demand(association.status !== status, 'NOT_APPLICABLE', association.name),
    (association) => (association.status = status),
  ];
  return {
    [`GET /v1/${N}/creatives`]: (request) =>
      pageOf(request, 'creatives', creatives, ['advertiser', 'displayName'], habits.longestPage),
    [`POST /v1/${N}/creatives`]: ({ body }) => {
      checkCreative(network, body);
      creatives.push({ ...compact(body), name: network.nextName('creatives') });
      return { body: creatives.at(-1) };
    },
    [`GET /v1/${N}/lineItems/-/creatives`]: (request) =>
      pageOf(
        request,
        'lineItemCreativeAssociations',
        associations,
        ['lineItem', 'creative', 'status'],
        habits.longestPage,
      ),
    [`POST /v1/${N}/lineItems/-/creatives:batchCreate`]: ({ body }) => {
      const created = batchOf(body, 'lineItemCreativeAssociation', ({ lineItem }) => lineItem).map(associate);
      associations.push(...created);
      return { body: { lineItemCreativeAssociations: created } };
    },
    [`POST /v1/${N}/lineItems/-/creatives:batch{verb}`]: actionRoute(associations, {
      Activate: become('ACTIVE'),
      Deactivate: become('INACTIVE'),
    }),
    [`PATCH /v1/${N}/lineItems/{item}/creatives/{id}`]: ({ body, query }, item, id) => {
      const association = named(associations, `${N}/lineItems/${item}/creatives/${id}`);
      demand(query.updateMask === 'manualCreativeRotationWeight', 'CANNOT_UPDATE', 'updateMask');
      return { body: Object.assign(association, masked(association, body, query.updateMask)) };
    },
  };
}
