import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { avails, scratchFolder } from '../support/cli.ts';
import { createDatabase } from '../support/database.ts';
import { EXAMPLE_PRODUCTS, testConfig } from '../support/tenant.ts';

test('[migrate.job-verdict] a product that would keep the agent from starting is named by the Job', async () => {
  await using database = await createDatabase({ empty: true });
  using folder = scratchFolder();
  const [product] = EXAMPLE_PRODUCTS;
  const products = [{ ...product, pricing: [{ ...product.pricing[0], viewSeconds: 5 }] }];
  const env = {
    DATABASE_URL: database.url,
    AVAILS_CONFIG: folder.write('config.json', JSON.stringify(testConfig({ tenant: { products } }))),
    AVAILS_TERMINATION_LOG: folder.write('verdict', ''),
  };
  expect(await avails(['migrate', 'up'], { env })).toMatchObject({ code: 1 });
  expect(JSON.parse(readFileSync(env.AVAILS_TERMINATION_LOG, 'utf8'))).toEqual({
    failed: 'adapter',
    message: expect.stringMatching(/homepage-display.*viewSeconds/),
  });
});
