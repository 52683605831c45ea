// Faults that the upgrade tests must notice: `AVAILS_TEST_BREAK=NAME npm run test:upgrade` fails with each.

/** A further migration, or a replacement in the built files. */
type Edit = { sql: string } | { files: string; from: RegExp; to: string };

const inCode = (from: RegExp, to: string): Edit => ({ files: 'dist/*.js', from, to });

export const BREAKS: Record<string, Edit[]> = {
  /** The code agrees with itself, and not with the buys that are stored. */
  'renamed-field': [inCode(/\bheldBySeller\b/g, 'heldByStaff')],
  'renamed-job': [inCode(/"change-buy"/g, '"change-media-buy"')],
  'changed-figures': [{ sql: 'UPDATE delivery SET spend = round(spend)' }],
  /** The release goes on writing to it. */
  'dropped-column': [{ sql: 'ALTER TABLE media_buys DROP COLUMN package_ids' }],
  /** One of each kind of name. */
  'lost-names': [
    { files: 'crds/generated/tenants.*', from: /\bcanary:/, to: 'early:' },
    { files: 'charts/avails/values.*', from: /soakSeconds/g, to: 'soak' },
    { files: 'package.json', from: /"bench"/, to: '"benchmark"' },
    { files: 'dist/index.js', from: /\bunitsFor(?=,\s*external_exports as z\})/, to: 'unitsFor as unitsOf' },
    { files: 'dist/types/agent/model/ad-server/records.d.ts', from: /\bpoNumber\b/, to: 'purchaseOrder' },
    inCode(/--kubeconfig </g, '--config <'),
    inCode(/"GET \/set-up"/g, '"GET /setup"'),
    inCode(/"\/.well-known\/brand.json"/g, '"/.well-known/brands.json"'),
    inCode(/"update_performance_index"/g, '"update_index"'),
    inCode(/"drift_total"/g, '"drifts_total"'),
    inCode(/"rollout_wave"/g, '"wave"'),
  ],
  'lost-adapter-helper': [
    inCode(/\bpackagesAfterUpdate\b/g, 'updatedPackages'),
    { files: 'dist/types/agent/adapters/*.d.ts', from: /\bpackagesAfterUpdate\b/g, to: 'updatedPackages' },
  ],
  /** For `npm run test:cluster -- upgrade`: the old pod has gone before the new one starts. */
  'recreated-pods': [inCode(/type:\s*"RollingUpdate",\s*rollingUpdate:\s*\{.*?\}/s, 'type:"Recreate"')],
};
