import { existsSync } from 'node:fs';
import { checkGoogleAdManager } from './google-ad-manager.ts';
import { checkKevel } from './kevel.ts';

interface Result {
  checked: number;
  problems: string[];
  unchecked?: string[];
}

const CHECKS: Record<string, (folder: string) => Promise<Result>> = {
  "Ad Manager, against Google's protos": checkGoogleAdManager,
  'Kevel, against its OpenAPI description': checkKevel,
};

const [folder] = process.argv.slice(2);
if (!folder || !existsSync(folder)) {
  console.error('Usage: npm run test:contracts -- FOLDER');
  console.error("FOLDER holds the vendors' own contracts, in gam/rest and kevel/management.");
  process.exit(2);
}

let [passed, failed] = [0, 0];
for (const [name, check] of Object.entries(CHECKS)) {
  const {
    checked,
    problems,
    unchecked = [],
  } = await check(folder).catch((error: unknown): Result => ({
    checked: 0,
    problems: [`The check could not run: ${String(error)}`],
  }));
  console.log(`${name}: ${checked} requests checked`);
  for (const problem of problems) console.log(`  FAILED ${problem}`);
  if (unchecked.length) console.log('  Not checked, because these protos do not describe them:');
  for (const what of unchecked) console.log(`    ${what}`);
  passed += Math.max(0, checked - problems.length);
  failed += problems.length;
}
console.log(`${passed} passed, ${failed} failed`);
process.exitCode = failed ? 1 : 0;
