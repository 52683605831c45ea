import type { ReactNode } from 'react';
import type { Money } from '../../../../sales/money.ts';
import type { ApprovalView } from '../../../api/approvals.ts';
import type { CreativeView } from '../../../api/creatives.ts';
import { formatText, moneyText } from '../../format.ts';
import { Link } from '../../navigation.tsx';
import { CreativePreview } from '../../parts/creative-preview.tsx';
import { detail, Facts } from '../../parts/facts.tsx';
import { Notice } from '../../parts/states.tsx';

type Details = Record<string, unknown>;

function OrderedPackage({
  product_id,
  pricing_option_id,
  budget,
  bid_price,
  currency,
  ...rest
}: Details): ReactNode {
  const {
    package_id: _id,
    creative_deadline: _deadline,
    paused,
    start_time,
    end_time,
    targeting_overlay,
    ...terms
  } = rest;
  const price = (amount: unknown): ReactNode =>
    typeof amount === 'number' && moneyText({ amount: String(amount), currency } as Money);
  const { pacing, impressions, canceled, ...others } = terms;
  return (
    <li className="group">
      <div className="row apart">
        <h3>{detail(product_id)}</h3>
        <strong>{price(budget)}</strong>
      </div>
      <Facts
        of={{
          Price: detail(pricing_option_id),
          Bid: price(bid_price),
          Impressions: detail(impressions),
          Flight: (
            <>
              {detail(start_time)} to {detail(end_time)}
            </>
          ),
          Pacing: detail(pacing),
          State: canceled ? 'Canceled' : Boolean(paused) && 'Paused',
          Targeting: detail(targeting_overlay),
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
          <OrderedPackage key={index} {...pkg} />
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

function HandOff({ details }: ApprovalView): ReactNode {
  return (
    <>
      <Notice tone="info">{detail(details.instructions)}</Notice>
      {detail(details.details)}
    </>
  );
}

const SUBJECTS = { mediaBuy: Order, change: Order, creative: Creative, handOff: HandOff };

/** What a person needs to see in order to decide. */
export function Subject(approval: ApprovalView): ReactNode {
  const Shown = SUBJECTS[approval.kind];
  return <Shown {...approval} />;
}
