export { formatDivergence, formatsOfOffer, offerFormats, offersFormat } from './declaration.ts';
export type { FormatId } from './format-id.ts';
export { selectFormats } from './selection.ts';
export type { FormatSelection } from './selection.ts';
