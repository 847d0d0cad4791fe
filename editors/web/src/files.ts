// Opening and saving files, and handing out a link.
import type { LSPClient } from '@codemirror/lsp-client';
import { element } from './dom';
import type { Draft } from './drafts';
import { fragmentOf } from './link';
import { notify, reasonOf } from './notices';

/** The server's limit on a file. */
const MOST_MEBIBYTES = 16;

/** Mail and chat programs begin to cut links at about this length. */
const LONG_LINK = 2000;

function asBase64(file: File): Promise<string> {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => {
      resolve((reader.result as string).split(',')[1] ?? '');
    };
    reader.onerror = () => {
      reject(reader.error ?? new Error('it cannot be read'));
    };
    reader.readAsDataURL(file);
  });
}

/** The server decodes it, so that a file from Windows or an old editor is read as the command line reads it. */
export async function readFile(client: LSPClient, file: File): Promise<{ draft: Draft; caveat: string | null }> {
  try {
    if (file.size > MOST_MEBIBYTES << 20) throw new Error(`it is larger than ${String(MOST_MEBIBYTES)} MiB`);
    const { text, caveat } = await client.request<object, { text: string; caveat: string | null }>('grammar/decode', { base64: await asBase64(file) });
    return { draft: { name: file.name, text }, caveat };
  } catch (failure) {
    throw new Error(`Cannot open ${file.name}: ${reasonOf(failure)}`, { cause: failure });
  }
}

export function save({ name, text, hasCrLf }: Draft): void {
  const href = URL.createObjectURL(new Blob([hasCrLf ? text.replaceAll('\n', '\r\n') : text], { type: 'application/octet-stream' }));
  element('a', { href, download: name }).click();
  // The download reads it a moment later.
  setTimeout(() => {
    URL.revokeObjectURL(href);
  }, 60_000);
}

export async function copyLink(draft: Draft): Promise<void> {
  const link = location.href.replace(/#.*/s, '') + fragmentOf(draft);
  const caveats = [
    location.protocol === 'file:' ? ' It names this file on your disk; for others, post the page and copy the link there.' : '',
    link.length > LONG_LINK ? ` It has ${link.length.toLocaleString('en')} characters, and some programs cut a long link.` : '',
  ].join('');
  try {
    await navigator.clipboard.writeText(link);
    notify('action', `The link is copied.${caveats}`);
  } catch {
    const field = element('input', { value: link, readOnly: true, ariaLabel: 'The link' });
    notify('action', `The browser did not allow the copy. Copy the link from this field.${caveats}`, field);
    field.select();
  }
}
