import type { ReactNode } from 'react';
import type { ApprovalView, CreativeView, Money } from '../../../agent/admin/types.ts';
import { formatText, inWords, moneyText } from '../../format.ts';
import { Link } from '../../navigation.tsx';
import { CreativePreview } from '../../parts/creative-preview.tsx';
import { detail, Facts } from '../../parts/facts.tsx';
import { Notice } from '../../parts/states.tsx';
import { Time } from '../../parts/time.tsx';

type Details = Record<string, unknown>;

/** Shown in their own places, or of no use to the person who decides. */
const PLACED =
  /^(package_id|product_id|product_name|pricing_option_id|pricing_model|rate|budget|currency|bid_price|impressions|pacing|start_time|end_time|creative_deadline|paused|canceled|targeting_overlay)$/;

function OrderedPackage({ of: pkg }: { of: Details }): ReactNode {
  const price = (amount: unknown): ReactNode =>
    typeof amount === 'number' && moneyText({ amount: String(amount), currency: pkg.currency } as Money);
  const others = Object.fromEntries(Object.entries(pkg).filter(([field]) => !PLACED.test(field)));
  return (
    <li className="group">
      <div className="row apart">
        <h3>{detail(pkg.product_name ?? pkg.product_id)}</h3>
        <strong>{price(pkg.budget)}</strong>
      </div>
      <Facts
        of={{
          Price: pkg.rate ? (
            <>
              {detail(pkg.rate)} {inWords(pkg.pricing_model as string)}
            </>
          ) : (
            detail(pkg.pricing_option_id)
          ),
          Bid: price(pkg.bid_price),
          Impressions: detail(pkg.impressions),
          Flight: (
            <>
              <Time at={pkg.start_time as string} /> to <Time at={pkg.end_time as string} />
            </>
          ),
          Pacing: inWords(pkg.pacing as string),
          State: pkg.canceled ? 'Canceled' : Boolean(pkg.paused) && 'Paused',
          Targeting: detail(pkg.targeting_overlay),
        }}
      />
      {Object.keys(others).length > 0 && (
        <details>
          <summary>Other terms</summary>
          {detail(others)}
        </details>
      )}
    </li>
  );
}

function Order({ kind, subjectId, details }: ApprovalView): ReactNode {
  const { reason, summary, budget, previousBudget, packages = [] } = details;
  const change = kind === 'change';
  return (
    <>
      <Facts
        of={{
          'Why it waits': detail(reason),
          'What changes': change && detail(summary),
          'Budget before': detail(previousBudget),
          Budget: detail(budget),
          'Media buy': change && <Link to={`/media-buys/${encodeURIComponent(subjectId)}`}>{subjectId}</Link>,
        }}
      />
      <ul aria-label="Packages">
        {(packages as Details[]).map((pkg, index) => (
          <OrderedPackage key={index} of={pkg} />
        ))}
      </ul>
    </>
  );
}

function Creative({ subjectId, advertiserId, sandbox, status, details }: ApprovalView): ReactNode {
  const creative = { ...details, id: subjectId, advertiserId, sandbox } as Details & CreativeView;
  return (
    <>
      {/* The library holds only the latest content, which may not be what was decided on. */}
      {status === 'waiting' && <CreativePreview creative={creative} />}
      <Facts
        of={{
          'Why it waits': detail(details.heldFor),
          Format: formatText(creative),
          Media: detail(details.mediaUrl),
          'Landing page': detail(details.clickUrl),
          Trackers: detail(details.impressionTrackers),
          Provenance: detail(details.provenance),
          'Creative ID': subjectId,
        }}
      />
    </>
  );
}

/** An adapter's details are usually an order and a list of lines. Each gets a box, with the order first. */
function HandOff({ details: { instructions, details } }: ApprovalView): ReactNode {
  const parts =
    typeof details === 'object' && details !== null
      ? Object.entries(details)
      : [['details', details] as const];
  const boxes = parts
    .toSorted(([, a], [, b]) => Number(Array.isArray(a)) - Number(Array.isArray(b)))
    .flatMap(([name, part]): [string, unknown][] =>
      Array.isArray(part)
        ? part.map((item, index) => [`${inWords(name)}: ${index + 1} of ${part.length}`, item])
        : [[inWords(name), part]],
    );
  return (
    <>
      <Notice tone="info">{detail(instructions)}</Notice>
      <ul>
        {boxes.map(([title, part]) => (
          <li key={title} className="group">
            <h3>{title}</h3>
            {detail(part)}
          </li>
        ))}
      </ul>
    </>
  );
}

const SUBJECTS = { mediaBuy: Order, change: Order, creative: Creative, handOff: HandOff };

/** What a person needs to see in order to decide. */
export function Subject(approval: ApprovalView): ReactNode {
  const Shown = SUBJECTS[approval.kind];
  return <Shown {...approval} />;
}
