export { findProduct, lastSeededProduct, productsFor } from './lookup.ts';
export { checkInventoryLists } from './property-lists.ts';
export { packagesOfProposal, releaseProposal, takeProposal } from './proposals/commitment.ts';
export type { ProposalOrder, ProposedPackage } from './proposals/commitment.ts';
