export { describeAccounts } from './describe.ts';
export { checkGovernance } from './governance.ts';
export { resolveAccount } from './resolve.ts';
export { assertCanSpend } from './status.ts';
