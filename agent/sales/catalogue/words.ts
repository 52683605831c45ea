const IGNORED = new Set(
  `a about across ad ads advertising all also an and any are as at available be budget but buy by campaign can do for
  from get give has have i in inventory is it its like look looking me more my need of on only or our please product
  products show some than that the their these this those to us want we what which with would you your`.split(
    /\s+/,
  ),
);

/** Trade terms that are written as one word, as two or with a hyphen. */
const COMPOUNDS =
  /\b(pre|mid|post)[- ](roll)|\b(non)[-_ ](guaranteed)|\b(in|out)[- ](stream)|\b(home) (page)/g;

const SYNONYMS = new Map(
  Object.entries({
    banner: 'display',
    olv: 'video',
    ott: 'ctv',
    television: 'tv',
    reserved: 'guaranteed',
    bid: 'auction',
    bidding: 'auction',
  }),
);

/** Scripts that put no spaces between words are matched by pairs of characters. */
const UNSPACED = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}]{2,}/gu;
const inPairs = (run: string): string => {
  const characters = Array.from(run);
  return ` ${characters
    .slice(1)
    .map((second, index) => `${characters[index]}${second}`)
    .join(' ')} `;
};

function normalise(text: string): string {
  const lower = text.toLowerCase().replace(COMPOUNDS, (compound) => compound.replace(/[-_ ]/, ''));
  if (!/[^ -~\s]/.test(lower)) return lower;
  return lower
    .normalize('NFKD')
    .replace(/[\u0300-\u036f]/g, '')
    .normalize('NFC')
    .replace(UNSPACED, inPairs);
}

function stem(word: string): string {
  const singular =
    word.length < 4 || word === 'news'
      ? word
      : word.replace(/(?<=ch|sh|ss|x)es$|(?<![siu])s$/, '').replace(/(?<=..)ie$/, 'y');
  return SYNONYMS.get(singular) ?? singular;
}

const WORD = /[\p{L}\p{N}\p{M}]+/gu;
const LONGEST_WORD = 40;

const meaningful = (word: string): boolean =>
  word.length > 1 && word.length <= LONGEST_WORD && !IGNORED.has(word);

/** The words by which a text is matched. */
export const termsIn = (text: string): string[] =>
  (normalise(text).match(WORD) ?? []).filter(meaningful).map(stem);

export interface Wish {
  /** By term, the word that the buyer used. */
  wanted: Map<string, string>;
  /** "No display", "drop video". */
  refused: Set<string>;
  /** "Less display". */
  lessened: Set<string>;
  /** "Only guaranteed". These are wanted as well. */
  required: Set<string>;
}

const REFUSING = new Set([
  'no',
  'not',
  'without',
  'except',
  'exclude',
  'excluding',
  'avoid',
  'drop',
  'remove',
]);
const LESSENING = new Set(['less', 'fewer', 'reduce']);
const WORD_OR_STOP = /[\p{L}\p{N}\p{M}]+|[.,;:!?]/gu;

/** Reads a brief or an ask. A negation reaches the next word, and those joined to it by "or". */
export function readWish(text: string): Wish {
  const wish: Wish = { wanted: new Map(), refused: new Set(), lessened: new Set(), required: new Set() };
  let pending: Set<string> | undefined;
  let previous: Set<string> | undefined;
  for (const word of normalise(text).match(WORD_OR_STOP) ?? []) {
    if (REFUSING.has(word)) pending = wish.refused;
    else if (LESSENING.has(word)) pending = wish.lessened;
    else if (word === 'only') pending = previous = pending ? undefined : wish.required;
    else if (word === 'or' || word === 'nor') pending = previous;
    else if (/^(than|just|from|[.,;:!?])$/.test(word)) pending = previous = undefined;
    else if (meaningful(word)) {
      pending?.add(stem(word));
      if (!pending || pending === wish.required) wish.wanted.set(stem(word), word);
      [previous, pending] = [pending, undefined];
    }
  }
  return wish;
}

/** The share of a budget that an ask names, as in "60% to video". */
export function percentIn(text: string): number | undefined {
  const [, digits] = /(?<![\d.])(\d{1,3}) ?(?:%|percent)/.exec(text) ?? [];
  return digits && Number(digits) <= 100 ? Number(digits) : undefined;
}
