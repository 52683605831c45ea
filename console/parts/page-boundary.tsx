import { Component } from 'react';
import type { ReactNode } from 'react';
import { Page } from './page.tsx';
import { Failure } from './states.tsx';

/** Keeps the navigation usable when one page cannot be drawn. */
export class PageBoundary extends Component<{ children: ReactNode }, { error?: Error }> {
  override state: { error?: Error } = {};

  static getDerivedStateFromError = (error: Error): { error: Error } => ({ error });

  override render(): ReactNode {
    const { error } = this.state;
    if (!error) return this.props.children;
    return (
      <Page title="This page cannot be shown">
        <Failure error={error} retry={() => location.reload()} />
      </Page>
    );
  }
}
