// The user's grammars, kept in the browser. Whatever is opened becomes a draft of its own, so nothing is overwritten.

export interface Draft {
  /** Unique. It is the name of the saved file, and its ending may choose the notation. */
  name: string;
  /** With `\n` between lines. */
  text: string;
  /** The file that it came from had `\r\n`, and gets that back when it is saved. */
  hasCrLf?: boolean;
}

const PREFIX = 'grammar-lsp.draft.';
const LAST = 'grammar-lsp.last';

/** A browser may deny storage, and then even naming it throws. */
function guarded<T>(access: () => T): T | undefined {
  try {
    return access();
  } catch {
    return undefined;
  }
}

function parse(key: string, stored: string | null): Draft | undefined {
  // Other pages share the storage, and what they keep there is not worth parsing.
  if (!key.startsWith(PREFIX)) return undefined;
  const found = guarded(() => JSON.parse(stored ?? '') as Partial<Draft> | null);
  return typeof found?.text === 'string' ? { name: key.slice(PREFIX.length), text: found.text, hasCrLf: found.hasCrLf } : undefined;
}

const ending = (name: string): string => /\.[^.]*$/.exec(name)?.[0] ?? '';

export class Drafts {
  private readonly byName = new Map<string, Draft>();
  /** Those that the browser would not store. They last as long as the page. */
  readonly unstored = new Set<string>();

  /** `onChangeElsewhere` is called when another tab writes or deletes a draft. */
  constructor(onChangeElsewhere: () => void) {
    for (const key of guarded(() => Object.keys(localStorage)) ?? []) {
      const draft = parse(key, localStorage.getItem(key));
      if (draft) this.byName.set(draft.name, draft);
    }
    window.addEventListener('storage', ({ key, newValue }) => {
      const draft = parse(key ?? '', newValue);
      if (draft) this.byName.set(draft.name, draft);
      else if (key === null) this.byName.clear();
      else if (key.startsWith(PREFIX)) this.byName.delete(key.slice(PREFIX.length));
      onChangeElsewhere();
    });
  }

  all(): Draft[] {
    return [...this.byName.values()].sort((one, other) => one.name.localeCompare(other.name, undefined, { numeric: true }));
  }

  get(name: string): Draft | undefined {
    return this.byName.get(name);
  }

  /** The same text under this name, or a numbered form of it, is not added twice. */
  add({ name, text, hasCrLf = text.includes('\r\n') }: Draft): Draft {
    const plain = text.replace(/\r\n?/g, '\n');
    const stem = name.slice(0, name.length - ending(name).length);
    for (let number = 1; ; number++) {
      const numbered = number === 1 ? name : `${stem} ${String(number)}${ending(name)}`;
      const existing = this.byName.get(numbered);
      if (!existing) return this.store({ name: numbered, text: plain, hasCrLf });
      if (existing.text === plain) return existing;
    }
  }

  store(draft: Draft): Draft {
    this.byName.set(draft.name, draft);
    try {
      localStorage.setItem(PREFIX + draft.name, JSON.stringify({ text: draft.text, hasCrLf: draft.hasCrLf }));
      this.unstored.delete(draft.name);
    } catch {
      this.unstored.add(draft.name);
    }
    return draft;
  }

  delete(name: string): void {
    this.byName.delete(name);
    this.unstored.delete(name);
    guarded(() => {
      localStorage.removeItem(PREFIX + name);
    });
  }

  /** This tab's own comes first, so that a reload changes nothing while another tab is open. */
  last(): Draft | undefined {
    const names = guarded(() => [sessionStorage.getItem(LAST), localStorage.getItem(LAST)]) ?? [];
    return names.map((name) => this.byName.get(name ?? '')).find((draft) => draft !== undefined);
  }

  rememberAsLast(name: string): void {
    guarded(() => {
      sessionStorage.setItem(LAST, name);
      localStorage.setItem(LAST, name);
    });
  }
}
