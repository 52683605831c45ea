import type { Line } from '../../../model/product.ts';
import type { Filters } from '../filters.ts';
import type { Listing } from '../listing.ts';
import { hasAny, rank } from '../ranking.ts';
import type { Shelf } from '../shelf.ts';
import { percentIn, readWish } from '../words.ts';
import type { Wish } from '../words.ts';
import { MOST_LINES } from './plan.ts';
import { plannable } from './propose.ts';

/** What a plan may be made of. */
export interface Choice {
  shelf: Shelf;
  eligible: Listing[];
  filters: Filters;
}

const ASKS_FOR_MORE =
  /\b(more|add|include|increase|shift|move|put|favou?r|emphasi[sz]e|towards?|re(allocate|distribute))\b/i;

/** A percentage in such a sentence is not a share of the budget. */
const ABOUT_TERMS = /\b(discount|cheaper|prices?|rates?|cpms?|total|viewab\w+|completion)\b/i;

const weightOf = (lines: Line[]): number => lines.reduce((total, { percent }) => total + percent, 0);

function linesAbout(lines: Line[], terms: Iterable<string>, { eligible }: Choice): Line[] {
  const sought = [...terms];
  const ids = new Set(eligible.filter((listing) => hasAny(listing, sought)).map(({ id }) => id));
  return lines.filter(({ product }) => ids.has(product.offer.product_id));
}

/** The best product for a wish, as a line that the plan could take. */
function newLineFor(lines: Line[], wish: Wish, { shelf, eligible, filters }: Choice): Line[] {
  const { listings, matched } = rank(shelf, eligible, wish);
  if (!matched || lines.length >= MOST_LINES) return [];
  for (const { product } of listings) {
    const option = plannable(product, filters, lines[0]?.option.currency);
    if (option) return [{ product, option, percent: weightOf(lines) / lines.length / 2 }];
  }
  return [];
}

const scaled = (lines: Line[], some: Line[], factor: number): Line[] =>
  lines.map((line) => (some.includes(line) ? { ...line, percent: line.percent * factor } : line));

/** "More video", "60% to video" or "move 20% from display to video". */
function favour(lines: Line[], sentence: string, choice: Choice): Line[] | undefined {
  const [before = '', after = before] = sentence.split(
    /\b(?:to|towards?|into|on)\b(?!.*\b(?:to|towards?|into|on)\b)/i,
  );
  const wish = readWish(after);
  const present = linesAbout(lines, wish.wanted.keys(), choice);
  const added = present.length > 0 ? [] : newLineFor(lines, wish, choice);
  const [gainers, others] = [[...present, ...added], lines.filter((line) => !present.includes(line))];
  if (gainers.length === 0) return undefined;
  const all = [...lines, ...added];
  if (others.length === 0) return all;
  const percent = percentIn(sentence);
  if (percent === undefined) return scaled(all, gainers, 2);
  const [, source] = /\bfrom\b(.*)/is.exec(before) ?? [];
  const losers = source ? linesAbout(others, readWish(source).wanted.keys(), choice) : others;
  if (losers.length === 0) return undefined;
  const share = (weightOf(lines) * percent) / 100;
  const moved = source ? Math.min(share, weightOf(losers)) : share - weightOf(present);
  const gained = scaled(all, gainers, (weightOf(present) + moved) / weightOf(gainers));
  return scaled(gained, losers, 1 - moved / weightOf(losers)).filter((line) => line.percent > 1e-6);
}

function follow(lines: Line[], sentence: string, choice: Choice): Line[] | undefined {
  if (ABOUT_TERMS.test(sentence.replace(/of the total/i, ''))) return undefined;
  const { refused, lessened, required } = readWish(sentence);
  const dropped = linesAbout(lines, refused, choice);
  const left = lines.filter((line) => !dropped.includes(line));
  const kept = required.size > 0 ? linesAbout(left, required, choice) : left;
  if (kept.length === 0) return undefined;
  const reduced = linesAbout(kept, lessened, choice);
  const trimmed = scaled(kept, reduced, 0.5);
  const wantsMore =
    ASKS_FOR_MORE.test(sentence) || (lessened.size === 0 && percentIn(sentence) !== undefined);
  const changed = kept.length < lines.length || reduced.length > 0;
  return (wantsMore ? favour(trimmed, sentence, choice) : undefined) ?? (changed ? trimmed : undefined);
}

const MOST_SENTENCES = 20;

/** Follows an ask sentence by sentence. The lines that it returns hold weights, to be apportioned. */
export function revise(
  lines: Line[],
  ask: string,
  choice: Choice,
): { lines: Line[]; followed: number; ignored: string[] } {
  const sentences = ask.split(/[.;!\n](?:\s+|$)/).filter((sentence) => sentence.trim());
  const outcome = { lines, followed: 0, ignored: [] as string[] };
  for (const [index, sentence] of sentences.entries()) {
    const next = index < MOST_SENTENCES && sentence.length <= 500 && follow(outcome.lines, sentence, choice);
    if (next) Object.assign(outcome, { lines: next, followed: outcome.followed + 1 });
    else outcome.ignored.push(sentence.trim());
  }
  return outcome;
}
