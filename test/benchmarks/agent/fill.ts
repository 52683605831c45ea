import { ACCOUNT, banner, displayPackage, order, write } from '../../support/buyer.ts';
import { query } from '../../support/sql.ts';
import { EXAMPLE_PRODUCTS } from '../../support/tenant.ts';
import { HEADERS, post } from './rig.ts';
import { toolCallBody } from '../../support/mcp.ts';

const SECTIONS = [
  'news',
  'sport',
  'travel',
  'food',
  'cars',
  'money',
  'health',
  'science',
  'culture',
  'weather',
];
const AUDIT_BATCH = 20_000;

/** Copies a table's one row. `changes` is a JSON object of the columns that differ, in terms of `n` and `original`. */
const copyRows = (table: string, count: number, changes: string, where = 'true') => `
  INSERT INTO ${table} SELECT (copy).* FROM (
    SELECT jsonb_populate_record(original, ${changes}) AS copy
    FROM (SELECT * FROM ${table} WHERE ${where} LIMIT 1) first, LATERAL (SELECT first::text::${table} AS original OFFSET 0) typed, generate_series(1, ${count}) n OFFSET 0
  ) copies`;

/** One of each object through the agent's own doors, and then for each product 100 buys, 1,000 audit entries and 10 of the rest. */
export async function fill(agentUrl: string, databaseUrl: string, products: number) {
  await post(
    agentUrl,
    toolCallBody('sync_accounts', write({ accounts: [{ ...ACCOUNT, billing: 'operator' }] })),
  );
  await post(
    agentUrl,
    toolCallBody('create_media_buy', order({ packages: [displayPackage({ creatives: [banner()] })] })),
  );
  await fetch(`${agentUrl}/mcp`, {
    method: 'POST',
    headers: HEADERS,
    body: toolCallBody('create_media_buy', order({ packages: [displayPackage({ budget: 500_000 })] })),
  });
  const id = (prefix: string) => `'${prefix}_' || lpad(n::text, 32, '0')`;
  const status = "CASE WHEN n % 10 = 0 THEN 'active' ELSE 'completed' END";
  const specs = Array.from({ length: products }, (_, n) => ({
    ...EXAMPLE_PRODUCTS[n % 2],
    id: `product-${n}`,
    description: `Ads in the ${SECTIONS[n % 10]} section, edition ${n}.`,
  }));
  await query(
    databaseUrl,
    "INSERT INTO products (id, spec, revision) SELECT spec ->> 'id', spec, n FROM jsonb_array_elements($1) WITH ORDINALITY AS product (spec, n)",
    [JSON.stringify(specs)],
  );
  for (const statement of [
    copyRows(
      'media_buys',
      products * 100,
      `jsonb_build_object('id', ${id('mb')}, 'status', ${status}, 'package_ids', ARRAY[${id('pkg')}],
      'next_status_at', CASE WHEN n % 10 = 0 THEN (original).next_status_at END, 'updated_at', now() - interval '1 month',
      'document', (original).document || jsonb_build_object('id', ${id('mb')}, 'status', ${status}))`,
    ),
    "INSERT INTO delivery_reads (media_buy_id, read_at, tried_at) SELECT id, now(), now() + interval '1 day' FROM media_buys ON CONFLICT DO NOTHING",
    copyRows(
      'creatives',
      products * 10,
      `jsonb_build_object('id', ${id('creative')}, 'created_at', now() - n * interval '1 minute')`,
    ),
    copyRows(
      'tasks',
      products * 10,
      `jsonb_build_object('id', ${id('task')}, 'status', 'completed')`,
      'announced',
    ),
    copyRows(
      'approvals',
      products * 10,
      `jsonb_build_object('id', ${id('apr')}, 'status', CASE WHEN n % 10 = 0 THEN 'waiting' ELSE 'approved' END)`,
    ),
  ]) {
    await query(databaseUrl, statement);
  }
  for (let from = 0; from < products * 1000; from += AUDIT_BATCH) {
    await query(
      databaseUrl,
      `
      SELECT audit_append(jsonb_agg(jsonb_build_object('id', ${id('aud')}, 'tenant', 'harbor-news', 'at', now() - interval '30 days' + n * interval '1 second',
        'kind', CASE WHEN n % 20 = 0 THEN 'change' ELSE 'call' END, 'operation', CASE WHEN n % 20 = 0 THEN 'media_buy.updated' ELSE 'get_products' END,
        'principal_id', 'advertiser:acme', 'principal_name', 'Acme Outdoor', 'adapter', 'mock', 'details', '{"door": "mcp"}'::jsonb)))
      FROM generate_series(${from + 1}, ${from + AUDIT_BATCH}) n`,
    );
  }
  await query(databaseUrl, 'VACUUM ANALYZE');
}
