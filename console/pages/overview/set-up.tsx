import type { ReactNode } from 'react';
import type { SetUpStep } from '../../../agent/admin/types.ts';
import { Link } from '../../navigation.tsx';
import { Icon } from '../../parts/icon.tsx';
import { Card } from '../../parts/page.tsx';
import { useQuery } from '../../use-query.ts';

const STEPS: Record<SetUpStep, { title: string; how: string; to: string }> = {
  adServer: {
    title: 'Connect your ad server',
    how: 'Buys now go to the simulator or a dry run, and serve nowhere.',
    to: '/ad-server',
  },
  products: {
    title: 'Put a product on sale',
    how: 'Start from a piece of your inventory, or from nothing.',
    to: '/products',
  },
  advertisers: {
    title: 'Add an advertiser',
    how: 'Then issue a token for its buying agent.',
    to: '/advertisers',
  },
  firstBuy: {
    title: 'Take a first buy',
    how: "A sandbox advertiser's buys never reach the ad server.",
    to: '/advertisers',
  },
  signIn: {
    title: 'Turn on single sign-on',
    how: 'Set console.oidc in the Tenant, so that the audit log names people.',
    to: '/users',
  },
  slack: { title: 'Get alerts in Slack', how: 'Set notifications.slack in the Tenant.', to: '/webhooks' },
};

/** Only what is left. Once nothing is, it goes away. */
export function SetUp(): ReactNode {
  const { data } = useQuery('GET /set-up');
  const steps = Object.entries(STEPS);
  const left = steps.filter(([step]) => data?.[step as SetUpStep] === false);
  if (left.length === 0) return null;
  return (
    <Card
      title="Left to set up"
      aside={
        <small>
          {steps.length - left.length} of {steps.length} done
        </small>
      }
    >
      <ul className="list">
        {left.map(([step, { title, how, to }]) => (
          <li key={step}>
            <Link className="item" to={to}>
              <span className="disc info">
                <Icon name="plus" />
              </span>
              <div>
                <strong>{title}</strong>
                <small>{how}</small>
              </div>
            </Link>
          </li>
        ))}
      </ul>
    </Card>
  );
}
