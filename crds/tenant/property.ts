import { z } from 'zod';
import { objectName, text } from '../fields.ts';
import { uniqueBy } from '../rule.ts';

export const propertyId = text(128).regex(/^[a-z0-9_]+$/, 'must be lower-case letters, digits and "_"');

const identifier = z.strictObject({
  type: z
    .enum([
      'domain',
      'subdomain',
      'network_id',
      'ios_bundle',
      'android_package',
      'apple_app_store_id',
      'google_play_id',
      'roku_store_id',
      'fire_tv_asin',
      'samsung_app_id',
      'apple_tv_bundle',
      'bundle_id',
      'venue_id',
      'screen_id',
      'openooh_venue_type',
      'rss_url',
      'apple_podcast_id',
      'spotify_collection_id',
      'podcast_guid',
      'station_id',
      'facility_id',
    ])
    .describe('The kind of identifier.'),
  value: text(512).describe('The domain, bundle id or other value.'),
});

export const propertySpec = z.strictObject({
  id: propertyId.describe('The name that products refer to.'),
  name: text(200).describe('Name shown to buyers.'),
  type: z
    .enum([
      'website',
      'mobile_app',
      'ctv_app',
      'desktop_app',
      'dooh',
      'podcast',
      'radio',
      'linear_tv',
      'streaming_audio',
    ])
    .default('website')
    .describe('What it is.'),
  identifiers: z
    .array(identifier)
    .min(1)
    .max(20)
    .describe("What buyers' property lists are matched against."),
  tags: z.array(propertyId).max(20).optional().describe('Labels, published in adagents.json.'),
  publisherDomain: objectName.optional().describe("Its owner's domain. Default: the tenant's."),
});
export type PropertySpec = z.infer<typeof propertySpec>;

export const propertiesSpec = z
  .array(propertySpec)
  .max(200)
  .check(uniqueBy('id'))
  .default([])
  .describe('The sites and apps on which ads run. Left out: one website, at publisherDomain.');

export const portfolioSpec = z
  .strictObject({
    description: text(5000).optional().describe('Your inventory as a whole, in Markdown.'),
    advertisingPolicies: text(10_000).optional().describe('What may not be advertised.'),
  })
  .prefault({})
  .describe('How the agent introduces the publisher.');
