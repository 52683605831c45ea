// Rules 1 and 2: what is owed, and what the ad server is asked for.
import {
  costOf,
  deliveredOf,
  isConnected,
  isOver,
  justDone,
  packagesOf,
  sum,
  underWay,
  unitsOf,
} from '../story.ts';
import type { Package, Story } from '../story.ts';
import { unitsLeft } from '../traffic.ts';
import { dearestOf, figure, isSimulated, owed, roundingOf } from './owed.ts';
import type { Check } from './owed.ts';

const EXACT = 1e-6;

/** Each package's figures in this step: the console's, and those of any report that its buyer read. */
function* figuresOf(story: Story) {
  for (const pkg of packagesOf(story)) {
    for (const { report, fresh, buy } of story.readings) {
      const own = report?.by_package?.find(({ package_id }: any) => package_id === pkg.id);
      if (buy === pkg.buy && own)
        yield { pkg, spend: own.spend as number, impressions: own.impressions as number, fresh };
    }
    yield { pkg, spend: pkg.shown.spend, impressions: pkg.shown.impressions, fresh: false };
  }
}

const hasNews = ({ buy }: Package) =>
  buy.packages.some(({ wasEdited = {} }) => Object.keys(wasEdited).length > 0);
const knownOf = (story: Story, pkg: Package) =>
  deliveredOf(pkg).filter(({ stated }) => !story.byHand || stated !== undefined);

export const MONEY: Record<string, Check> = {
  *'1. What is owed never passes the budget'(story) {
    for (const { pkg, spend } of figuresOf(story))
      if (spend > pkg.shown.budget + EXACT) yield `${pkg.label} owes ${spend} of ${pkg.shown.budget}`;
  },

  *'1. It falls only by a restatement or a credit'(story) {
    for (const { pkg, spend } of figuresOf(story))
      if (pkg.was && spend < pkg.was.spend - EXACT && !pkg.mayFall)
        yield `${pkg.label} (${pkg.model}) owed ${pkg.was.spend}, and now ${spend}`;
  },

  *'1. It is what was served, at the price of its time'(story) {
    for (const { pkg, spend, fresh } of figuresOf(story)) {
      if (isSimulated(pkg.buy) || pkg.buy.dryRun || (!fresh && (pkg.mayFall || spend === pkg.was?.spend)))
        continue;
      const [least, most] = owed(story, pkg);
      if (spend > most + roundingOf(story) || (fresh && !hasNews(pkg) && spend < least - roundingOf(story)))
        yield `${pkg.label} (${pkg.model}) is said to owe ${spend}, and owes ${figure(least)}${most > least ? ` to ${figure(most)}` : ''}`;
    }
  },

  *'1. Each impression is counted once'(story) {
    for (const { pkg, impressions, fresh } of figuresOf(story)) {
      if (isSimulated(pkg.buy) || (!fresh && pkg.mayFall)) continue;
      const served = sum(knownOf(story, pkg).map((each) => each.impressions));
      if (impressions > served || (fresh && !hasNews(pkg) && impressions < served))
        yield `${pkg.label} served ${served} impressions, and is said to have served ${impressions}`;
    }
  },

  *'1. Simulated spend is never reported as real'(story) {
    for (const { pkg, spend } of figuresOf(story))
      if (pkg.buy.dryRun && spend > 0) yield `${pkg.label} was a dry run, and has spent ${spend}`;
    for (const { buy, view, report } of story.readings) {
      for (const told of [view, report].filter(Boolean)) {
        if (buy.dryRun !== (told.dry_run === true)) yield `${buy.label} says dry_run: ${told.dry_run}`;
        if (!buy.dryRun && isSimulated(buy) !== (told.simulated === true))
          yield `${buy.label} says simulated: ${told.simulated}`;
      }
    }
  },

  *'1. Every buy can be read and reported on'(story) {
    for (const { buy, view, report, fresh } of story.readings) {
      if (!view || !report) yield `${buy.label} has no ${view ? 'report' : 'view'}`;
      else if (!fresh && !story.outage && isConnected(story, buy))
        yield `${buy.label} has a stale report from a healthy ad server`;
      const parts = sum(report?.by_package.map(({ spend }: any) => spend) ?? []);
      if (report && Math.abs(parts - report.totals.spend) > EXACT)
        yield `${buy.label} totals ${report.totals.spend}, and its packages ${parts}`;
    }
  },

  *'1. A budget is in whole units of its currency'(story) {
    for (const { label, shown } of packagesOf(story))
      if (story.settings.currency === 'JPY' && shown.budget % 1 !== 0)
        yield `${label} has a budget of ${shown.budget} JPY`;
  },

  *'1. A budget that pays for its impressions, to the cent, is booked'(story) {
    for (const { number, body, outcome } of story.requests) {
      const isExact = body.brand && body.packages.some(({ impressions }: any) => impressions);
      if (
        isExact &&
        outcome?.step === story.step &&
        /pays for/.test(outcome.error?.message ?? '') &&
        body.packages.every(
          ({ impressions = 0, budget, product_id }: any) =>
            costOf('cpm', impressions, story.settings.prices[product_id]!) - budget < 0.005,
        )
      )
        yield `request ${number} is refused: ${outcome.error!.message}`;
    }
  },

  *'2. The ad server is asked for no more than the rest of the budget buys'(story) {
    for (const pkg of packagesOf(story)) {
      const { line, shown, model, buy } = pkg;
      if (model === 'flat_rate' || isOver(buy.status) || shown.state === 'canceled') continue;
      if (isSimulated(buy)) {
        const left = costOf(model, (shown.goal ?? 0) - unitsOf(model, shown), shown.rate);
        const isNews =
          justDone(story, buy).length > 0 && story.readings.length === 0 && isConnected(story, buy);
        if (isNews && left > shown.budget - shown.spend + shown.budget / 100)
          yield `${pkg.label} has a goal that costs ${figure(left)} more, with ${figure(shown.budget - shown.spend)} left`;
      }
      if (
        !line ||
        line.state !== 'live' ||
        line.end <= story.now ||
        pkg.edited.goal ||
        underWay(story, buy).length > 0
      )
        continue;
      // A cap that saves a wrong goal does not make the goal right.
      const units = unitsLeft(pkg, line.goal === undefined ? line : { ...line, cap: undefined });
      const left = costOf(model, units, Math.max(shown.rate, line.price ?? 0));
      const unknown = costOf(model, pkg.restated + pkg.lateUnits + 1, dearestOf(pkg));
      const room = shown.budget - owed(story, pkg)[0];
      if (left > room + unknown + roundingOf(story))
        yield `${pkg.label} has ${units} to go, which cost ${figure(left)}, with ${figure(room)} left`;
    }
  },
};

/** Once a fresh report has taken in a restatement or a credit, nothing excuses a further fall. */
export function forgetFalls({ readings }: Story) {
  for (const { buy, fresh } of readings) if (fresh) for (const pkg of buy.packages) pkg.mayFall = false;
}
