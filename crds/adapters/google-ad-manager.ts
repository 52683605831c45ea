import { z } from 'zod';
import { secretRef, text } from '../fields.ts';
import { exactlyOneOf, rule } from '../rule.ts';

const digits = z.string().max(20).regex(/^\d+$/, 'must be digits');

/** What Ad Manager allows in a key or a value. */
export const KEY_VALUE_PATTERN = /^[^"'=!+#*~;^()<>[\]]{1,40}$/;
const tagName = z
  .string()
  .max(40)
  .regex(KEY_VALUE_PATTERN, `must be 1 to 40 characters, and none of " ' = ! + # * ~ ; ^ ( ) < > [ ]`);

const nameTemplate = (...fields: string[]): z.ZodString =>
  text(200).regex(
    new RegExp(`^([^{}]|\\{(${fields.join('|')})\\})+$`),
    `may use only ${fields.map((field) => `{${field}}`).join(', ')}`,
  );

export const googleAdManagerConnection = z
  .strictObject({
    networkCode: digits.describe('The Ad Manager network code.'),
    serviceAccountSecretRef: secretRef.optional().describe("A service account's JSON key."),
    workloadIdentity: z.strictObject({}).optional().describe("Sign in as the pod's own Google identity."),
    oauth: z
      .strictObject({
        clientId: text(200).describe('The OAuth client id.'),
        clientSecretRef: secretRef.describe('The OAuth client secret.'),
        refreshTokenSecretRef: secretRef.describe("A user's refresh token."),
      })
      .optional()
      .describe('Sign in as a user, with a refresh token.'),
    traffickerId: digits.optional().describe('The user named as trafficker. Default: whoever signs in.'),
    teamIds: z.array(digits).max(50).optional().describe('Teams applied to each order.'),
    orderApproval: z
      .enum(['Automatic', 'Manual'])
      .default('Automatic')
      .describe('Manual submits each order, and waits for a person to approve it in Ad Manager.'),
    orderName: nameTemplate('advertiser', 'brand', 'poNumber')
      .default('{advertiser} {brand} {poNumber}')
      .describe("How orders are named. The media buy's id always follows."),
    lineItemName: nameTemplate('advertiser', 'brand', 'poNumber', 'product')
      .default('{product}')
      .describe("How line items are named. The package's id always follows."),
    axeIncludeKey: tagName.optional().describe("The targeting key for buyers' axe_include_segment."),
    axeExcludeKey: tagName.optional().describe("The targeting key for buyers' axe_exclude_segment."),
    regionIds: z
      .record(z.string(), digits)
      .optional()
      .describe("Google's geo target ids by ISO 3166-2 code, for regions that are not found by name."),
    requestsPerSecond: z
      .int()
      .min(1)
      .max(1000)
      .default(2)
      .describe('The most that each replica sends. Google advises 2 in all, or 8 on Ad Manager 360.'),
    timeoutSeconds: z.number().min(0.1).max(240).default(60).describe('Seconds to wait for each request.'),
    // Loopback only, so that whoever may edit this resource cannot have a token sent to a host of theirs.
    endpoint: z
      .string()
      .max(32)
      .regex(/^http:\/\/127\.0\.0\.1:\d{1,5}$/, 'must be a loopback address such as http://127.0.0.1:8081')
      .optional()
      .describe("A stand-in on loopback for Google's API and token hosts, for tests."),
  })
  .check(exactlyOneOf(['serviceAccountSecretRef', 'workloadIdentity', 'oauth']))
  .check(
    rule({
      message: "endpoint cannot be set with workloadIdentity: the pod's token goes only to Google",
      cel: '!(has(self.workloadIdentity) && has(self.endpoint))',
      holds: ({ workloadIdentity, endpoint }) => !(workloadIdentity && endpoint),
    }),
  );
export type GoogleAdManagerConnection = z.infer<typeof googleAdManagerConnection>;

/** The priorities that each line item type allows, and the one that it has by default. */
export const PRIORITIES = {
  SPONSORSHIP: { min: 2, usual: 4, max: 5 },
  STANDARD: { min: 6, usual: 8, max: 10 },
  NETWORK: { min: 11, usual: 12, max: 14 },
  BULK: { min: 11, usual: 12, max: 14 },
  PRICE_PRIORITY: { min: 11, usual: 12, max: 14 },
  HOUSE: { min: 15, usual: 16, max: 16 },
};
export type LineItemType = keyof typeof PRIORITIES;

export const allowsPriority = (type: LineItemType, priority: number): boolean =>
  priority >= PRIORITIES[type].min && priority <= PRIORITIES[type].max;

const ids = z.array(digits).max(500).default([]);
const pixels = z.int().min(1).max(20_000);

export const googleAdManagerProduct = z
  .strictObject({
    adUnitIds: ids.describe('Ad units to target.'),
    placementIds: ids.describe('Placements to target.'),
    runOfNetwork: z.boolean().default(false).describe('Target the whole network.'),
    excludedAdUnitIds: ids.describe('Ad units to leave out.'),
    includeDescendants: z.boolean().default(true).describe('Whether targeted ad units bring their children.'),
    lineItemType: z
      .enum(Object.keys(PRIORITIES) as LineItemType[])
      .optional()
      .describe("Used wherever it can keep a package's guarantee and budget."),
    priority: z.int().min(2).max(16).optional().describe("Used where the line item's type allows it."),
    shareOfVoice: z
      .int()
      .min(1)
      .max(100)
      .default(100)
      .describe('The percentage goal of sponsorship, network and house line items.'),
    frequencyCaps: z
      .array(
        z.strictObject({
          maxImpressions: z.int().min(1).describe('Impressions for one user.'),
          timeAmount: z.int().min(1).default(1).describe('The length of the period.'),
          timeUnit: z
            .enum(['MINUTE', 'HOUR', 'DAY', 'WEEK', 'MONTH', 'LIFETIME', 'POD', 'STREAM'])
            .describe('The unit of the period.'),
        }),
      )
      .max(10)
      .default([])
      .describe("Caps that apply beside the buyer's own."),
    keyValues: z
      .array(
        z.strictObject({
          key: tagName.describe('The key, as ad tags spell it.'),
          values: z.array(tagName).min(1).max(200).describe('Any one of these matches.'),
          exclude: z.boolean().default(false).describe('Serve only where none matches.'),
        }),
      )
      .max(50)
      .default([])
      .describe('Key-values, all of which must hold.'),
    creativeRotation: z
      .enum(['EVENLY', 'OPTIMIZED'])
      .default('EVENLY')
      .describe('How creatives rotate when the buyer gives no weights.'),
    roadblocking: z
      .enum(['ONLY_ONE', 'ONE_OR_MORE', 'AS_MANY_AS_POSSIBLE', 'ALL_ROADBLOCK'])
      .optional()
      .describe('How many creatives of a line item show on one page.'),
    labelIds: ids.describe('Labels for each line item, such as competitive exclusions.'),
    videoPlayerSizes: z
      .array(z.strictObject({ width: pixels.describe('In pixels.'), height: pixels.describe('In pixels.') }))
      .min(1)
      .max(20)
      .optional()
      .describe("The sizes that video ad units ask for. Default: the format's, or 640x480."),
    allowOverbook: z.boolean().default(false).describe('Reserve even when the forecast falls short.'),
    skipInventoryCheck: z.boolean().default(false).describe('Reserve without a forecast.'),
  })
  .refine(
    ({ adUnitIds, placementIds, runOfNetwork }) =>
      runOfNetwork !== adUnitIds.length + placementIds.length > 0,
    'set adUnitIds or placementIds, or else runOfNetwork: true',
  )
  .refine(
    ({ lineItemType, priority }) => !lineItemType || !priority || allowsPriority(lineItemType, priority),
    {
      path: ['priority'],
      error: 'is outside the range of this lineItemType',
    },
  );
export type GoogleAdManagerProduct = z.infer<typeof googleAdManagerProduct>;
