export { findCreatives } from '../../store/creatives.ts';
export { toAdCreative } from './ad-creative.ts';
export { admitCreative } from './admit.ts';
export type { Slot } from './creative.ts';
export { assertFits } from './fit.ts';
export { renderPreview } from './preview.ts';
export { saveCreatives } from './save.ts';
export { decideCreative, judgeCreative } from './status.ts';
