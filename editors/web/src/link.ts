// A link that holds a grammar: `#grammar=` and the percent-encoded text. `&name=` follows for a file whose ending
// chooses its notation.
import type { Draft } from './drafts';

const START = '#grammar=';
const USUAL_NAME = 'link.grammar';

/** Brackets and stars too, since Markdown and chats would end a link at them or drop them. */
const encode = (text: string): string => encodeURIComponent(text.toWellFormed()).replace(/[!'()*~]|[._]$/g, (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`);

export function fragmentOf({ name, text }: Draft): string {
  return START + encode(text) + (name.endsWith('.grammar') ? '' : `&name=${encode(name)}`);
}

/** A `%` that starts no code stays, as in a `%start` that was typed into the link. */
function decode(encoded: string): { text: string; isDamaged: boolean } {
  try {
    return { text: decodeURIComponent(encoded), isDamaged: false };
  } catch {
    const decodeRun = (run: string): string => new TextDecoder().decode(Uint8Array.from(run.split('%').slice(1), (digits) => parseInt(digits, 16)));
    return { text: encoded.replace(/(?:%[\da-f]{2})+/gi, decodeRun), isDamaged: true };
  }
}

export function readFragment(fragment: string): { draft: Draft; isDamaged: boolean } | undefined {
  if (!fragment.startsWith(START)) return undefined;
  const [, encoded = '', named = ''] = /^(.*?)(?:&name=([^&]*))?$/s.exec(fragment.slice(START.length)) ?? [];
  const { text, isDamaged } = decode(encoded);
  const name = decode(named).text.replace(/[^\p{L}\p{N}_. -]/gu, '_').slice(-80);
  return { draft: { name: /[^.]\.\w+$/.test(name) ? name : USUAL_NAME, text }, isDamaged };
}
