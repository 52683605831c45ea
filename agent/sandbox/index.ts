import type { Sandbox } from '../agent.ts';
import { DERIVED_ID } from '../sales/accounts/resolve.ts';
import { divergenceOf, findSeededProduct, seededCreativePolicy, shelfWithSeeds } from './catalogue.ts';
import { answerIfForced } from './forced-answer.ts';
import { formatsWithSeeds } from './formats.ts';

/**
 * What a sandbox does in its own way. Beside these, and by its `sandbox` flag alone: the simulator stands in for
 * the ad server; an advertiser's sandbox accounts share their buys, audiences and event sources; a governed buy
 * needs no plan; and a buyer's own measurement terms need no review.
 */
export const sandbox: Sandbox = {
  shelfFor: shelfWithSeeds,
  findProduct: findSeededProduct,
  remarksOn: (page) => page.flatMap(divergenceOf),
  listFormats: formatsWithSeeds,
  creativePolicyFor: seededCreativePolicy,
  answerFor: answerIfForced,
  // Tests make up account ids, and may read one before they seed it.
  standInAccount: (advertiser, id) =>
    DERIVED_ID.test(id) ? undefined : { id, advertiserId: advertiser.id, sandbox: true, status: 'active' },
};
