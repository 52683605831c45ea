import { appendFileSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { verifyChain } from '../../../agent/audit/verify.ts';
import { openFernet } from '../../../importers/prebid/fernet.ts';
import { buyerAt, inDays, order, write } from '../../support/buyer.ts';
import { AVAILS, launchDev } from '../../support/cli.ts';
import {
  assignment,
  BUYER,
  creative,
  END,
  mediaBuy,
  mediaPackage,
  price,
  principal,
  product,
  START,
} from './source-database.ts';
import type { Rows } from './source-database.ts';
import { prepareMove } from './support.ts';

const WHOLESALE = { buying_mode: 'wholesale' };
const SLACK = 'http://127.0.0.1:9/services/slack-secret';
const account = { account_id: 'acc_prebid_1' };

const HARBOR: Rows = {
  tenants: [
    { virtual_host: 'sales.harbor.example', admin_token: 'old-admin-secret', ai_policy: { strict: true } },
  ],
  currency_limits: [{ currency_code: 'USD', min_package_budget: 100, max_daily_package_spend: 9000 }],
  principals: [principal(), principal({ principal_id: '1024', name: 'Rival', access_token: '0755' })],
  users: [{ email: 'ops@harbor.example', role: 'manager', is_active: true }],
  accounts: [
    { ...account, status: 'active', brand: { domain: 'acmeoutdoor.example' }, operator: 'agency.example' },
  ],
  agent_account_access: [{ ...account, principal_id: BUYER }],
  products: [
    product('prod_display', {
      countries: ['NO', 'US'],
      format_ids: [{ id: 'display_300x250' }, { id: 'hologram' }],
    }),
    product('prod_private', { allowed_principal_ids: ['1024'], delivery_type: 'non_guaranteed' }),
    product('prod_orphaned', { allowed_principal_ids: ['gone'] }),
    product('prod_archived', { archived_at: START }),
    product('prod_unpriced'),
  ],
  pricing_options: [
    ...['prod_display', 'prod_orphaned', 'prod_archived'].map((id) => price(id)),
    price('prod_private', { is_fixed: false, rate: null, price_guidance: { floor: 4, p50: 6 } }),
  ],
  media_buys: [
    mediaBuy('buy_live', { ...account, budget: 7000 }, [
      { targeting_overlay: { geo_countries: ['US'] } },
      { budget: 2000 },
    ]),
    mediaBuy(
      'buy_old',
      {
        status: 'approved',
        start_time: null,
        end_time: null,
        start_date: '2024-03-01',
        end_date: '2024-03-31',
      },
      [{ product_id: 'prod_deleted' }],
    ),
    mediaBuy('buy_later', { status: 'scheduled', start_time: inDays(3) }),
    ...['failed', 'pending_approval'].map((status) => mediaBuy(`buy_${status}`, { status })),
    mediaBuy('buy_damaged'),
  ],
  media_packages: [
    mediaPackage('buy_live', 'pkg_prod_display_ffff_1', { budget: 6000 }),
    mediaPackage('buy_live', 'pkg_prod_display_0000_2'),
    mediaPackage('buy_old', 'pkg_old', { product_id: 'prod_deleted' }),
    ...['later', 'failed', 'pending_approval', 'damaged'].map((name) =>
      mediaPackage(`buy_${name}`, `pkg_${name}_1`),
    ),
    mediaPackage('buy_damaged', 'pkg_damaged_2', { budget: 'lots' }),
  ],
  creatives: [
    creative('banner'),
    creative(
      'oldest',
      { assets: null, url: 'https://cdn.example/a.png', width: 300, height: 250 },
      { status: 'pending' },
    ),
  ],
  creative_assignments: [assignment('buy_live', 'pkg_prod_display_ffff_1', 'banner')],
  audit_logs: [
    {
      log_id: 1,
      timestamp: START,
      operation: 'create_media_buy',
      principal_id: BUYER,
      success: true,
      details: { auth: { token: 'tok_acme_kept' } },
    },
    {
      log_id: 2,
      timestamp: START,
      operation: 'SECURITY_VIOLATION:update',
      success: false,
      error_message: 'Not yours',
    },
  ],
};

test('[prebid.buyers-keep-everything] [prebid.lists-what-is-left] a buyer carries on as before', async () => {
  await using move = await prepareMove({
    'harbor-news': HARBOR,
    other: { principals: [principal({ access_token: 'foreign' })] },
  });
  const { code, stdout, stderr } = await move.run([
    '--tenant',
    'harbor-news',
    '--database-url',
    move.database.url,
  ]);
  expect({ code, stderr }).toEqual({
    code: 0,
    stderr: expect.stringContaining('harbor-news: read 6 of 6 media_buys'),
  });
  for (const line of [
    'media buys: 3 loaded',
    'tenant settings: admin_token, ai_policy',
    'product prod_display, format hologram:',
    'product prod_archived: it is archived',
    'product prod_unpriced: pricing:',
    'buy buy_failed: it was never booked',
    'buy buy_pending_approval: it waits for approval',
    'buy buy_damaged: one of its packages cannot be read',
  ])
    expect(stdout).toContain(line);
  expect(stdout + stderr + readFileSync(join(move.out, 'harbor-news.yaml'), 'utf8')).not.toMatch(
    /tok_acme|admin-secret/,
  );
  expect(statSync(join(move.out, 'harbor-news.secrets.yaml')).mode & 0o777).toBe(0o600);
  expect((await move.read()).config).toMatchObject({
    limits: [{ currency: 'USD', minPackageBudget: 100, maxDailySpend: 9000 }],
    console: { users: [{ email: 'ops@harbor.example', role: 'Approver' }] },
  });

  await using agent = await move.serve();
  const [acme, rival] = [buyerAt(agent.url, 'tok_acme_kept'), buyerAt(agent.url, '0755')];
  const legacy = await fetch(`${agent.url}/mcp`, {
    method: 'POST',
    headers: {
      'x-adcp-auth': 'tok_acme_kept',
      'content-type': 'application/json',
      accept: 'application/json, text/event-stream',
    },
    body: JSON.stringify({
      jsonrpc: '2.0',
      id: 1,
      method: 'tools/call',
      params: { name: 'get_products', arguments: WHOLESALE },
    }),
  });
  expect((await legacy.json()).result.structuredContent.products).toMatchObject([
    {
      product_id: 'prod_display',
      pricing_options: [{ pricing_option_id: 'cpm_usd_fixed', fixed_price: 15 }],
    },
  ]);
  expect((await rival.call('get_products', WHOLESALE)).products).toMatchObject([
    { product_id: 'prod_display' },
    {
      product_id: 'prod_private',
      pricing_options: [{ pricing_option_id: 'cpm_usd_auction', floor_price: 4 }],
    },
  ]);

  const read = async (id: string) =>
    (await acme.call('get_media_buys', { account, media_buy_ids: [id] })).media_buys[0];
  expect(await read('buy_live')).toMatchObject({
    status: 'active',
    total_budget: 8000,
    end_time: END,
    packages: [
      {
        package_id: 'pkg_prod_display_ffff_1',
        budget: 6000,
        pricing_option_id: 'cpm_usd_fixed',
        targeting_overlay: { geo_countries: ['US'] },
        creative_assignments: [{ creative_id: 'banner' }],
      },
      { package_id: 'pkg_prod_display_0000_2', budget: 2000 },
    ],
  });
  expect(await read('buy_old')).toMatchObject({ status: 'completed', end_time: '2024-04-01T00:00:00.000Z' });
  expect(await read('buy_later')).toMatchObject({ status: 'pending_start' });
  const pause = write({ media_buy_id: 'buy_live', paused: true });
  expect(await rival.refusal('update_media_buy', pause)).toMatchObject({ code: 'MEDIA_BUY_NOT_FOUND' });
  await acme.call('update_media_buy', pause);
  expect(await read('buy_live')).toMatchObject({ status: 'paused' });
  const delivery = await acme.call('get_media_buy_delivery', { account, media_buy_ids: ['buy_live'] });
  expect(delivery.media_buy_deliveries[0].by_package[0]).toMatchObject({ rate: 12.5 });
  const again = { product_id: 'prod_display', pricing_option_id: 'cpm_usd_fixed', budget: 900 };
  const booked = await acme.call(
    'create_media_buy',
    order({ packages: [{ ...again, creative_assignments: [{ creative_id: 'banner' }] }] }),
  );
  expect(await read(booked.media_buy_id)).toMatchObject({ status: 'active' });

  const { creatives } = await acme.call('list_creatives', {});
  expect(Object.fromEntries(creatives.map((one: any) => [one.creative_id, one.status]))).toEqual({
    banner: 'approved',
    oldest: 'pending_review',
  });
  expect(await move.database.query('SELECT subject_id, status FROM approvals')).toEqual([
    { subject_id: 'oldest', status: 'waiting' },
  ]);
  expect(
    await move.database.query(
      `SELECT at, kind, error, details FROM audit_entries WHERE id LIKE 'prebid%' ORDER BY seq`,
    ),
  ).toEqual([
    { at: new Date(START), kind: 'call', error: null, details: { auth: { token: '[removed]' } } },
    { at: new Date(START), kind: 'violation', error: 'Not yours', details: {} },
  ]);
  expect((await verifyChain(agent.agent.db)).fault).toBeUndefined();
});

test('[prebid.source-untouched] [prebid.twice] a dry run, a run, and another after both sides changed', async () => {
  await using move = await prepareMove({ 'harbor-news': HARBOR });
  const target = ['--database-url', move.database.url];
  const before = await move.prebid.contents();
  expect((await move.run([...target, '--dry-run'])).stdout).toContain('media buys: 3 to load');
  expect(readdirSync(move.folder.path)).toEqual([]);
  expect(await move.database.query(`SELECT FROM pg_tables WHERE schemaname = 'public'`)).toEqual([]);
  await move.run(target);
  expect(await move.prebid.contents()).toEqual(before);

  await using agent = await move.serve();
  const acme = buyerAt(agent.url, 'tok_acme_kept');
  await acme.call('update_media_buy', write({ media_buy_id: 'buy_live', paused: true }));
  await move.prebid
    .query(`UPDATE media_packages SET package_config = package_config::jsonb || '{"budget": 3000}'
    WHERE media_buy_id IN ('buy_live', 'buy_later')`);
  appendFileSync(join(move.out, 'harbor-news.yaml'), '# mine\n');

  const { stdout } = await move.run(target);
  for (const line of [
    'media buys: 1 loaded, 2 already there',
    'creatives: 2 already there',
    'audit entries: 2 already there',
    'the latest change to buy buy_live: it has changed in Avails too',
    'harbor-news.yaml: it differs and was kept',
  ])
    expect(stdout).toContain(line);
  expect(readFileSync(join(move.out, 'harbor-news.yaml'), 'utf8')).toContain('# mine');
  const read = async (id: string) =>
    (await acme.call('get_media_buys', { media_buy_ids: [id] })).media_buys[0];
  expect(await read('buy_live')).toMatchObject({ status: 'paused', total_budget: 8000 });
  expect(await read('buy_later')).toMatchObject({ revision: 2, total_budget: 3000 });
});

test('[prebid.large-tenant] with only --from, avails dev serves it, and what YAML has no room for', async () => {
  const ids = Array.from({ length: 205 }, (_, index) => String(1000 + index));
  await using move = await prepareMove({
    harbor: {
      principals: ids.map((id) => principal({ principal_id: id, access_token: `token-${id}` })),
      products: ids.map((id) => product(`prod_${id}`, { allowed_principal_ids: [id] })),
      pricing_options: ids.map((id) => price(`prod_${id}`)),
      audit_logs: Array.from({ length: 1100 }, (_, log_id) => ({
        log_id,
        operation: 'get_products',
        success: true,
      })),
    },
    closed: { tenants: [{ is_active: false }] },
  });
  const { stdout } = await move.run([]);
  expect(stdout).toMatch(
    /closed is not active.*advertisers: 200 in the YAML, 5 loaded.*audit entries: 1100 loaded/s,
  );
  await using dev = await launchDev([...AVAILS, 'dev', 'imported', '--port=0'], { cwd: move.folder.path });
  for (const id of ['1000', '1204']) {
    const { products } = await buyerAt(dev.tenants[0].url, `token-${id}`).call('get_products', WHOLESALE);
    expect(products).toMatchObject([{ product_id: `prod_${id}` }]);
  }
});

test('[prebid.lists-what-is-left] credentials go into a Secret, and one that cannot be opened is named', async () => {
  // The first test vector of the Fernet specification.
  const [key, token] = [
    'cw_0x689RpI-jtRR7oE8h_eQsKImvJapLeSbXpwF4e4=',
    'gAAAAAAdwJ6wAAECAwQFBgcICQoLDA0ODy021cpGVWKZ_eEwCGM4BLLF_5CV9dOPmrhuVUPgJobwOz7JcbmrR64jVmpU4IwqDA==',
  ];
  expect([openFernet(token, key), openFernet(token, key.replace('cw', 'dw'))]).toEqual(['hello', undefined]);
  const oidc = { oidc_enabled: true, oidc_client_id: 'sales', oidc_client_secret_encrypted: token };
  await using move = await prepareMove({
    harbor: {
      tenants: [{ slack_webhook_url: SLACK, human_review_required: true, approval_mode: 'ai-powered' }],
      adapter_config: [
        { adapter_type: 'broadstreet', config_json: { network_id: 77, api_key: 'bs-secret' } },
      ],
      tenant_auth_configs: [
        { ...oidc, oidc_discovery_url: 'https://id.example/.well-known/openid-configuration' },
      ],
    },
    kevel: { adapter_config: [{ adapter_type: 'kevel', kevel_api_key: 'kevel-secret' }] },
  });
  const locked = await move.run(['--dry-run'], { ENCRYPTION_KEY: '' });
  expect(locked.stdout).toContain('console.oidc, for want of its client secret: it is encrypted');
  expect(locked).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/kevel was not imported.*--kevel-priority-id/),
  });

  const opened = await move.run(['--files-only', '--kevel-priority-id=5', '--namespace=ads'], {
    ENCRYPTION_KEY: key,
  });
  expect(readFileSync(join(move.out, 'kevel.yaml'), 'utf8')).toContain('mediaBuys: Manual');
  expect(opened.stdout + locked.stdout).not.toMatch(/(bs|kevel|slack)-secret|hello/);
  expect((await move.read()).config).toMatchObject({
    namespace: 'ads',
    approvals: { mediaBuys: 'Manual', creatives: 'Manual' },
    adapter: { kind: 'broadstreet', connection: { networkId: '77' } },
    console: { oidc: { issuer: 'https://id.example' } },
    secrets: {
      'harbor-credentials/access-token': 'bs-secret',
      'harbor-credentials/oidc-client-secret': 'hello',
      'harbor-credentials/slack-webhook-url': SLACK,
    },
  });
});

test('[prebid.refusals] a wrong target, and a source that is too old', async () => {
  await using move = await prepareMove({ 'harbor-news': HARBOR, other: {} });
  const into = (url: string, ...args: string[]) => move.run(['--database-url', url, ...args]);
  const refusal = (code: number, text: string) => ({ code, stderr: expect.stringContaining(text) });
  expect(await into(move.database.url)).toMatchObject(refusal(2, 'Its tenants are: harbor-news, other.'));
  expect(await into(move.prebid.url, '--tenant=harbor-news')).toMatchObject(
    refusal(1, "is a Prebid Sales Agent's database"),
  );
  await into(move.database.url, '--tenant=harbor-news');
  expect(await into(move.database.url, '--tenant=other')).toMatchObject(
    refusal(1, 'the database of tenant harbor-news'),
  );
  await move.prebid.query('ALTER TABLE media_buys DROP is_paused');
  expect(await move.run(['--dry-run'])).toMatchObject(refusal(1, 'lacks media_buys.is_paused'));
});
