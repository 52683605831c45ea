import { createRoot } from 'react-dom/client';
import { App } from './app.tsx';
import { applyTheme } from './parts/theme-switch.tsx';

// The link that `avails dev` prints carries the admin token in its fragment, which reaches no server.
function takeLinkToken(): string | undefined {
  const token = new URLSearchParams(location.hash.slice(1)).get('token') ?? undefined;
  if (token) history.replaceState(null, '', location.pathname + location.search);
  return token;
}

// Pasting that link into an open console changes only the fragment, and loads nothing.
addEventListener('hashchange', () => location.hash.startsWith('#token=') && location.reload());
applyTheme();
createRoot(document.getElementById('root') as HTMLElement).render(<App linkToken={takeLinkToken()} />);
