import { afterAll, expect, test } from 'vitest';
import { SYSTEM } from '../../agent/model/audit.ts';
import { judgeCreative } from '../../agent/sales/trafficking/status.ts';
import { transaction } from '../../agent/store/database.ts';
import { assertSchema } from '../support/adcp-schemas.ts';
import { startTestAgent } from '../support/agent.ts';
import { ACCOUNT, displayPackage, order, SANDBOX_ACCOUNT } from '../support/buyer.ts';
import { startVerifier } from './fake-verifier.ts';
import { bannerCalled, image, sync } from './samples.ts';

const VERIFIER = 'https://verifier.example';
const verifier = await startVerifier();
const agent = await startTestAgent({
  tenant: {
    // The verifier is the tenant's own URL, so the rules for buyers' URLs must not stand in its way.
    outbound: { allowedCIDRs: ['127.9.9.9/32'] },
    creativePolicy: {
      requireProvenance: { digitalSourceType: true, disclosure: true },
      verifiers: [
        {
          url: VERIFIER,
          endpoint: `${verifier.url}/mcp`,
          tokenSecretRef: { name: 'verifier', key: 'token' },
        },
      ],
    },
  },
  secrets: { 'verifier/token': 'verifier-token' },
});
afterAll(() => Promise.all([agent.close(), verifier.close()]));

const questions = () =>
  verifier.requests
    .filter(({ body }) => body.method === 'tools/call')
    .map(({ headers, body }) => ({ authorization: headers.authorization, ...body.params }));

const PHOTO = { digital_source_type: 'digital_capture', disclosure: { required: false } };
const markedFor = (agent_url: string) => ({
  ...PHOTO,
  embedded_provenance: [{ method: 'provenance_markers', provider: 'Marks', verify_agent: { agent_url } }],
});

test('[creative.provenance-required] products show the policy', async () => {
  const { products } = await agent.call('get_products', { buying_mode: 'wholesale', account: ACCOUNT });
  expect(products[0].creative_policy).toMatchObject({
    provenance_required: true,
    accepted_verifiers: [{ agent_url: VERIFIER }],
  });
  expect(JSON.stringify(products)).not.toContain(verifier.url);
});

test.each([
  [undefined, 'PROVENANCE_REQUIRED', 'provenance'],
  [
    { disclosure: { required: false } },
    'PROVENANCE_DIGITAL_SOURCE_TYPE_MISSING',
    'provenance.digital_source_type',
  ],
  [{ ...PHOTO, disclosure: { required: true } }, 'PROVENANCE_DISCLOSURE_MISSING', 'provenance.disclosure'],
  [
    markedFor('https://stranger.example'),
    'PROVENANCE_VERIFIER_NOT_ACCEPTED',
    'provenance.embedded_provenance[0].verify_agent.agent_url',
  ],
])('[creative.provenance-required] %j is refused with %s', async (provenance, code, field) => {
  const asked = questions().length;
  const [result] = await sync(agent, [bannerCalled('short', { provenance })]);
  expect(result).toMatchObject({ action: 'failed', errors: [{ code, field: `creatives[0].${field}` }] });
  expect(questions()).toHaveLength(asked);
});

test('[creative.provenance-required] an inline creative is held to the same policy', async () => {
  const packages = [displayPackage({ creatives: [bannerCalled('inline')] })];
  expect(await agent.refusal('create_media_buy', order({ packages }))).toMatchObject({
    code: 'PROVENANCE_REQUIRED',
  });
});

test('[creative.provenance-verified] a true claim is checked once, and approved', async () => {
  const asked = questions().length;
  const creative = bannerCalled('photo', { provenance: markedFor('https://VERIFIER.example:443/') });
  expect(await sync(agent, [creative])).toMatchObject([{ action: 'created', status: 'approved' }]);
  await sync(agent, [creative]);
  expect(questions().slice(asked)).toMatchObject([
    {
      authorization: 'Bearer verifier-token',
      name: 'get_creative_features',
      arguments: { feature_ids: ['ai_generated'] },
    },
  ]);
  await assertSchema('creative/get-creative-features-request.json', questions().at(-1)?.arguments);
});

test("[creative.provenance-verified] a false claim is refused, without the verifier's own details", async () => {
  const assets = { image: { ...image(300, 250, 'ai-generated-true'), provenance: PHOTO } };
  const [{ errors }] = await sync(agent, [bannerCalled('fake', { assets })]);
  expect(errors[0]).toMatchObject({
    code: 'PROVENANCE_CLAIM_CONTRADICTED',
    field: 'creatives[0].assets.image.provenance.digital_source_type',
  });
  expect(errors[0].details).toEqual({
    agent_url: VERIFIER,
    feature_id: 'ai_generated',
    claimed_value: 'digital_capture',
    observed_value: true,
    confidence: 0.95,
  });
});

test('[creative.provenance-unchecked] a claim that could not be checked waits for a person', async () => {
  verifier.failOnce('failBefore');
  expect(await sync(agent, [bannerCalled('unchecked', { provenance: PHOTO })])).toMatchObject([
    { status: 'pending_review', warnings: [expect.stringContaining('could not be checked')] },
  ]);
});

test("[creative.rejected] a verifier's outage does not wipe out a person's refusal", async () => {
  const version = (name: string) => [
    bannerCalled('banned', { provenance: PHOTO, assets: { image: image(300, 250, name) } }),
  ];
  await sync(agent, version('first'));
  await transaction(agent.agent.db, (tx) =>
    judgeCreative(agent.agent, tx, { advertiserId: 'acme', sandbox: false }, 'banned', {
      to: 'rejected',
      by: SYSTEM,
    }),
  );
  verifier.failOnce('failBefore');
  await sync(agent, version('second'));
  expect(await sync(agent, version('first'))).toMatchObject([{ status: 'pending_review' }]);
});

test('[creative.provenance-observed] a claim to need no disclosure is accepted and recorded', async () => {
  const provenance = {
    ...PHOTO,
    digital_source_type: 'trained_algorithmic_media',
    human_oversight: 'edited',
  };
  const account = SANDBOX_ACCOUNT;
  expect(await sync(agent, [bannerCalled('edited', { provenance })], { account })).toMatchObject([
    { status: 'approved' },
  ]);
  const { audit_observations: observations } = await agent.call('comply_test_controller', {
    account,
    scenario: 'query_provenance_audit_observations',
    params: { creative_id: 'edited' },
  });
  expect(observations).toMatchObject([{ details: { claimed_value: { human_oversight: 'edited' } } }]);
  await assertSchema('creative/audit-observation.json', observations[0]);
});
