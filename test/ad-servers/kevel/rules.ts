import { refuse, REGIONS } from './account.ts';
import type { KevelAccount, Row } from './account.ts';

export function requireFields(body: Row | undefined, ...fields: string[]) {
  for (const field of fields) if (body?.[field] == null) refuse(`${field} is required`);
}

function oneOf(body: Row, field: string, values: number[]) {
  if (body[field] != null && !values.includes(body[field])) refuse(`${field} cannot be ${body[field]}`);
}

/** UTC with seven decimals and no Z. */
const kevelTime = (text: string) =>
  new Date(text.endsWith('Z') ? text : `${text}Z`).toISOString().replace('Z', '0000');

/** Each of these checks a body, and returns what Kevel would then hold. */
export function campaignFrom(account: KevelAccount, body: Row): Row {
  requireFields(body, 'AdvertiserId', 'Name');
  account.find('advertiser', body.AdvertiserId, 400);
  if (body.Name.length > 200) refuse('Name is too long');
  oneOf(body, 'FreqCapType', [1, 2, 3]);
  oneOf(body, 'CapType', [4]);
  return {
    IsActive: false,
    ...body,
    FreqCapType: body.FreqCapType ?? 0,
    StartDateISO: '2018-01-01T00:00:00.0000000',
  };
}

export function flightFrom(account: KevelAccount, body: Row): Row {
  requireFields(
    body,
    'Name',
    'CampaignId',
    'PriorityId',
    'StartDateISO',
    'GoalType',
    'Impressions',
    'RateType',
    'IsActive',
  );
  if (account.find('campaign', body.CampaignId, 400).IsDeleted) refuse('The campaign is deleted');
  account.find('priority', body.PriorityId, 400);
  if (body.Name.length > 300) refuse('Name is too long');
  if (![2, 9, 10].includes(body.GoalType)) requireFields(body, 'EndDateISO');
  if (!Number.isInteger(body.Impressions) || body.Impressions > (body.GoalType === 2 ? 100 : 2 ** 31 - 1))
    refuse('Impressions is out of range');
  oneOf(body, 'GoalType', [1, 2, 3, 7, 8, 9, 10]);
  oneOf(body, 'RateType', [1, 2, 3, 4, 5, 6]);
  oneOf(body, 'CapType', [1, 2, 3, 4]);
  oneOf(body, 'FreqCapType', [1, 2, 3]);
  if (body.IsFreqCap) requireFields(body, 'FreqCap', 'FreqCapDuration', 'FreqCapType');
  if (
    body.LifetimeCapAmountDecimal != null &&
    body.LifetimeCapAmount !== Math.ceil(body.LifetimeCapAmountDecimal)
  )
    refuse('LifetimeCapAmount must be LifetimeCapAmountDecimal rounded up');
  const [StartDateISO, EndDateISO] = [
    kevelTime(body.StartDateISO),
    body.EndDateISO && kevelTime(body.EndDateISO),
  ];
  if (EndDateISO && EndDateISO <= StartDateISO) refuse('The end date must be after the start date');
  const capped = body.IsFreqCap && account.frequencyCapsEnabled;
  const uncapped = { IsFreqCap: false, FreqCap: null, FreqCapDuration: null, FreqCapType: 0 };
  return { ...body, ...(!capped && uncapped), StartDateISO, EndDateISO, DeliveryStatus: 0 };
}

export function creativeFrom(account: KevelAccount, body: Row): Row {
  requireFields(
    body,
    'AdvertiserId',
    'AdTypeId',
    'IsActive',
    'Body',
    body.IsHTMLJS ? 'ScriptBody' : 'ImageLink',
  );
  account.find('advertiser', body.AdvertiserId, 400);
  account.find('adtypes', body.AdTypeId, 400);
  return body;
}

export function adFrom(account: KevelAccount, flightId: string, body: Row): Row {
  requireFields(body, 'Creative', 'FlightId', 'IsActive');
  if (body.FlightId !== Number(flightId)) refuse('FlightId does not match the path');
  const campaign = account.find('campaign', account.find('flight', flightId).CampaignId);
  const Creative = account.find('creative', body.Creative.Id, 400);
  if (Creative.AdvertiserId !== campaign.AdvertiserId) refuse("The creative is another advertiser's");
  oneOf(body, 'DistributionType', [1, 2, 3]);
  return { ...body, Creative, CampaignId: campaign.Id };
}

export function placeFrom(body: Row): Row {
  requireFields(body, 'CountryCode');
  const regions = REGIONS[body.CountryCode] ?? refuse('Unknown CountryCode');
  const within: Row[] = body.Region
    ? [regions[body.Region] ?? refuse('Unknown Region')]
    : Object.values(regions);
  if (body.MetroCode && !within.some(({ Metros }) => Metros?.[body.MetroCode])) refuse('Unknown MetroCode');
  return { Region: null, MetroCode: null, ...body };
}
